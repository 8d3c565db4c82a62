import { statSync } from 'node:fs';
import { InputError, messageOf, requireInteger } from '../../models/input-error.js';
import { chapters } from '../../validation/studies/chapters.js';
import { selection, simpleInquiry, type Inquiry, type RunSettings } from '../../validation/engine/inquiry.js';
import type { Finding, Results } from '../../validation/engine/claim.js';
import type { Progress } from '../../validation/engine/execution/executor.js';
import { resultsOf } from '../../validation/engine/execution/run-inquiries.js';
import { loadModule } from '../../validation/subjects/external/load-module.js';
import { moduleCommand, startProgram, type Program } from '../../validation/subjects/external/program.js';
import type { Description } from '../../validation/subjects/external/protocol.js';
import { shellWord } from '../../validation/engine/format.js';
import { MOST_REPLICATIONS } from '../../validation/studies/own.js';
import type { ModelDefinition } from '../../validation/subjects/subject.js';
import { runSettings } from '../validate/validate.js';
import { describe, implementationInquiries, modelInquiries, requireSubjectId, type PlanSettings } from './plan.js';

export interface CheckOptions extends Partial<RunSettings> {
  /** The path of a TypeScript or JavaScript module. */
  readonly module?: string;
  /** Or a shell command that speaks the protocol. */
  readonly exec?: string;
  /** The model or backtest that it implements. Without it, the module defines a new model. */
  readonly as?: string;
  /** Of each cell of a study. */
  readonly replications?: number;
  /** Seconds allowed for one answer. Default 30. */
  readonly timeout?: number;
  /** Globs over claim ids. */
  readonly only?: readonly string[];
  readonly progress?: Progress;
}

/** Concluded last, so it knows of every breakage in the run. */
function protocolInquiry(problems: readonly string[], description?: Description): Inquiry {
  const finding = (): Finding => ({
    id: 'completes',
    kind: 'law',
    statement: 'The implementation describes itself, and never crashes, hangs or prints anything but answers',
    source: 'the protocol',
    verdict: problems.length === 0 ? 'pass' : 'fail',
    reason: problems.length === 0 ? undefined : `${[...new Set(problems)].join('. ')}.`,
  });
  const declared = Object.entries({
    operations: description?.operations,
    distributions: description?.distributions,
    ...description?.differences,
  });
  const rows = declared.flatMap(([name, value]) => (value === undefined ? [] : [[name, JSON.stringify(value)]]));
  return {
    ...simpleInquiry({ id: 'law/protocol', chapter: chapters.laws, title: 'What the implementation declares' }, () => ({
      findings: [],
    })),
    conclude: () => ({
      findings: [finding()],
      summary: 'Only the operations that it offers are checked, within the differences that it declares.',
      exhibits: description ? [{ kind: 'table', title: 'Declared', columns: ['Setting', 'Value'], rows }] : [],
    }),
  };
}

function programInquiries(
  settings: PlanSettings,
  id: string,
  program: Program,
): { inquiries: Inquiry[]; protocol: Inquiry } {
  let description: Description;
  try {
    description = describe(program.call, id);
  } catch (error) {
    return { inquiries: [], protocol: protocolInquiry([messageOf(error)]) };
  }
  return {
    inquiries: implementationInquiries(settings, id, program.call, description),
    protocol: protocolInquiry(program.breakages, description),
  };
}

async function definitionIn(path: string): Promise<ModelDefinition> {
  const exported: Partial<ModelDefinition> = await loadModule(path).catch((error: unknown) => {
    throw new InputError(`${path} cannot be loaded: ${messageOf(error)}`);
  });
  const { id, model, process } = exported;
  if (id && model && process) return { id, model, process };
  throw new InputError(
    `say with --as which model or backtest ${path} implements, or export a new model made by defineModel`,
  );
}

function commandFor(
  { module, exec, as, replications, timeout }: CheckOptions,
  { seed, profile }: RunSettings,
  only: readonly string[],
): string {
  const flags = Object.entries({ exec, as, profile, seed, replications, timeout }).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, String(value)],
  );
  return [
    'volcheck',
    'check',
    ...(module === undefined ? [] : [module]),
    ...flags,
    ...only.flatMap((glob) => ['--only', glob]),
  ]
    .map(shellWord)
    .join(' ');
}

/** Puts a user's implementation, or a new model, through the laws and studies that apply to it. */
export async function check(options: CheckOptions): Promise<Results> {
  const { module, exec, as, replications, timeout = 30, only = [] } = options;
  if ((module === undefined) === (exec === undefined)) throw new InputError('give either a module or --exec COMMAND');
  if (module !== undefined && !statSync(module, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`there is no file ${module}`);
  if (exec !== undefined && as === undefined)
    throw new InputError('say with --as which model or backtest the program implements');
  if (replications !== undefined) requireInteger('the number of replications', replications, 10, MOST_REPLICATIONS);
  requireInteger('the timeout', timeout, 1, 86_400);
  const base = runSettings(options);
  const command = (globs: readonly string[]): string => commandFor(options, base, globs);
  const settings = { ...base, replications, rerun: (id: string) => command([id]) };
  const program = startProgram(exec ?? moduleCommand(module ?? ''), timeout);
  try {
    const { inquiries, protocol } =
      as === undefined
        ? { inquiries: modelInquiries(settings, await definitionIn(module ?? '')), protocol: undefined }
        : programInquiries(settings, requireSubjectId(as), program);
    const selected = selection(only);
    const whole = only.some((glob) => glob.startsWith('law/protocol'));
    const chosen = inquiries.filter(({ id }) => whole || selected.inquiry(id));
    if (inquiries.length > 0 && chosen.length === 0)
      throw new InputError(`no claim matches ${only.map(shellWord).join(' or ')}`);
    return await resultsOf([...(protocol ? [protocol] : []), ...chosen], {
      ...base,
      command: command(only),
      replay: (id) => command([id]),
      selection: selected,
      progress: options.progress,
    });
  } finally {
    program.close();
  }
}
