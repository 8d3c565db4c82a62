import type { Check, CheckSettings, Selection } from '../inquiry.js';
import { FORMAT_VERSION, type Claim, type Results, type Section } from '../claim.js';
import type { Checkpoint } from './checkpoint.js';
import { inlineExecutor, runAll, type Executor, type Progress, type TaskId } from './executor.js';
import { packageVersion } from './identity.js';

export interface RunOptions extends CheckSettings {
  /** The command that makes these results. */
  readonly command: string;
  /** Default: this thread. */
  readonly executor?: Executor;
  readonly checkpoint?: Checkpoint;
  readonly progress?: Progress;
  readonly selection?: Selection;
  /** The command that reruns one claim. */
  replay(id: string): string;
}

export function taskRunner(checks: readonly Check[]): (task: TaskId) => unknown {
  const byId = new Map(checks.map((check) => [check.id, check]));
  return ({ check, index }) => {
    const task = byId.get(check)?.tasks[index];
    if (!task) throw new Error(`there is no task ${index} of ${check}`);
    return task();
  };
}

/** Spreads each check's tasks over the whole run, so that the share done is a fair guide to the time left. */
function interleaved(tasks: readonly TaskId[]): TaskId[] {
  const goldenRatio = (Math.sqrt(5) - 1) / 2;
  return tasks
    .map((task, position) => ({ task, key: (position * goldenRatio) % 1 }))
    .sort((a, b) => a.key - b.key)
    .map(({ task }) => task);
}

/** Results are placed by task, never by arrival, so they do not depend on the executor. */
export async function resultsOf(checks: readonly Check[], options: RunOptions): Promise<Results> {
  const {
    checkpoint,
    progress,
    selection,
    command,
    seed,
    profile,
    executor = inlineExecutor(taskRunner(checks)),
  } = options;
  const results = new Map(checks.map(({ id }) => [id, [] as unknown[]]));
  const store = ({ check, index }: TaskId, result: unknown): void => {
    const stored = results.get(check);
    if (stored) stored[index] = result;
  };
  for (const task of checkpoint?.finished ?? []) store(task, task.result);
  const all = checks.flatMap(({ id, tasks }) => tasks.map((_, index) => ({ check: id, index })));
  const open = all.filter(({ check, index }) => results.get(check)?.[index] === undefined);
  let done = 0;
  await runAll(executor, interleaved(open), (task, result) => {
    store(task, result);
    checkpoint?.record({ ...task, result });
    progress?.(++done, open.length);
  });

  const claims: Claim[] = [];
  const sections = new Map<string, Section>();
  for (const { id: checkId, section = checkId, chapter, title, conclude } of checks) {
    const { findings, exhibits = [], summary } = conclude(results.get(checkId) ?? []);
    results.delete(checkId);
    for (const finding of findings) {
      const id = finding.id ? `${checkId}/${finding.id}` : checkId;
      // A study that broke stands for every claim it would have made.
      if (finding.id === 'completes' || (selection?.claim(id) ?? true))
        claims.push({ ...finding, id, section, replay: options.replay(id) });
    }
    const earlier = sections.get(section);
    sections.set(section, {
      id: section,
      chapter,
      title,
      summary: earlier?.summary ?? summary,
      exhibits: [...(earlier?.exhibits ?? []), ...exhibits],
    });
  }
  return {
    formatVersion: FORMAT_VERSION,
    version: packageVersion(),
    command,
    seed,
    profile,
    claims,
    sections: [...sections.values()],
  };
}
