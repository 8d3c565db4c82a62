import { InputError } from '../../models/input-error.js';
import { simulate, type SimulateOptions } from '../../library/operations/simulate.js';
import { note, writeCsv } from '../output.js';

interface Flags extends SimulateOptions {
  readonly set?: readonly string[];
  readonly out?: string;
}

function assignment(text: string): [string, number] {
  const [, name, value] = /^(\w+)=(.+)$/.exec(text) ?? [];
  if (!Number.isFinite(Number(value))) throw new InputError(`--set takes NAME=NUMBER, not "${text}"`);
  return [name, Number(value)];
}

export async function run(flags: Flags): Promise<void> {
  if (!flags.set) note('no --set is given, so the model’s typical parameters are used');
  const sample = simulate({
    ...flags,
    parameters: flags.set && Object.fromEntries(flags.set.flatMap((text) => text.split(',')).map(assignment)),
  });
  const truth =
    'variance' in sample ? { variance: sample.variance } : { var: sample.valueAtRisk, es: sample.expectedShortfall };
  await writeCsv(flags.out, { return: sample.returns, rv: sample.measure, ...truth });
}
