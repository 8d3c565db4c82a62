import { statSync } from 'node:fs';
import { InputError, messageOf, requireInteger } from '../../models/input-error.js';
import { chapters } from '../../validation/studies/chapters.js';
import { selection, simpleCheck, type Check, type CheckSettings } from '../../validation/engine/inquiry.js';
import type { Finding, Results } from '../../validation/engine/claim.js';
import type { Progress } from '../../validation/engine/execution/executor.js';
import { resultsOf } from '../../validation/engine/execution/run-checks.js';
import { loadModule } from '../../validation/subjects/external/load-module.js';
import { moduleCommand, startProgram, type Program } from '../../validation/subjects/external/program.js';
import type { Description } from '../../validation/subjects/external/protocol.js';
import { shellWord } from '../../validation/engine/format.js';
import { MOST_REPLICATIONS } from '../../validation/studies/own.js';
import type { ModelDefinition } from '../../validation/subjects/subject.js';
import { checkSettings } from '../validate/validate.js';
import { describe, implementationChecks, modelChecks, requireSubjectId, type PlanSettings } from './plan.js';

export interface CheckOptions extends Partial<CheckSettings> {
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
function protocolCheck(problems: readonly string[], description?: Description): Check {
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
    ...simpleCheck({ id: 'law/protocol', chapter: chapters.laws, title: 'What the implementation declares' }, () => ({
      findings: [],
    })),
    conclude: () => ({
      findings: [finding()],
      summary: 'Only the operations that it offers are checked, within the differences that it declares.',
      exhibits: description ? [{ kind: 'table', title: 'Declared', columns: ['Setting', 'Value'], rows }] : [],
    }),
  };
}

function programChecks(settings: PlanSettings, id: string, program: Program): { checks: Check[]; protocol: Check } {
  let description: Description;
  try {
    description = describe(program.call, id);
  } catch (error) {
    return { checks: [], protocol: protocolCheck([messageOf(error)]) };
  }
  return {
    checks: implementationChecks(settings, id, program.call, description),
    protocol: protocolCheck(program.breakages, description),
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
  { seed, profile }: CheckSettings,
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
  const base = checkSettings(options);
  const command = (globs: readonly string[]): string => commandFor(options, base, globs);
  const settings = { ...base, replications, rerun: (id: string) => command([id]) };
  const program = startProgram(exec ?? moduleCommand(module ?? ''), timeout);
  try {
    const { checks, protocol } =
      as === undefined
        ? { checks: modelChecks(settings, await definitionIn(module ?? '')), protocol: undefined }
        : programChecks(settings, requireSubjectId(as), program);
    const selected = selection(only);
    const whole = only.some((glob) => glob.startsWith('law/protocol'));
    const chosen = checks.filter(({ id }) => whole || selected.check(id));
    if (checks.length > 0 && chosen.length === 0)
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
