import { RESULTS_VERSION, type Claim, type Results, type Section } from '../claim.js';
import type { Inquiry, RunSettings, Selection } from '../inquiry.js';
import type { Answer } from '../regression/answers.js';
import type { Checkpoint } from './checkpoint.js';
import { inlineExecutor, runAll, type Executor, type Progress, type TaskId } from './executor.js';
import { packageVersion } from './identity.js';

export interface RunOptions extends RunSettings {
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

export function taskRunner(inquiries: readonly Inquiry[]): (task: TaskId) => unknown {
  const byId = new Map(inquiries.map((inquiry) => [inquiry.id, inquiry]));
  return ({ inquiry, index }) => {
    const task = byId.get(inquiry)?.tasks[index];
    if (!task) throw new Error(`there is no task ${index} of ${inquiry}`);
    return task();
  };
}

/** Spreads each inquiry's tasks over the whole run, so that the share done is a fair guide to the time left. */
function interleaved(tasks: readonly TaskId[]): TaskId[] {
  const goldenRatio = (Math.sqrt(5) - 1) / 2;
  return tasks
    .map((task, position) => ({ task, key: (position * goldenRatio) % 1 }))
    .sort((a, b) => a.key - b.key)
    .map(({ task }) => task);
}

/** Results are placed by task, never by arrival, so they do not depend on the executor. */
export async function resultsOf(inquiries: readonly Inquiry[], options: RunOptions): Promise<Results> {
  const {
    checkpoint,
    progress,
    selection,
    command,
    seed,
    profile,
    executor = inlineExecutor(taskRunner(inquiries)),
  } = options;
  const results = new Map(inquiries.map(({ id }) => [id, [] as unknown[]]));
  const store = ({ inquiry, index }: TaskId, result: unknown): void => {
    const stored = results.get(inquiry);
    if (stored) stored[index] = result;
  };
  for (const task of checkpoint?.finished ?? []) store(task, task.result);
  const all = inquiries.flatMap(({ id, tasks }) => tasks.map((_, index) => ({ inquiry: id, index })));
  const open = all.filter(({ inquiry, index }) => results.get(inquiry)?.[index] === undefined);
  let done = 0;
  await runAll(executor, interleaved(open), (task, result) => {
    store(task, result);
    checkpoint?.record({ ...task, result });
    progress?.(++done, open.length);
  });

  const claims: Claim[] = [];
  const answers: Answer[] = [];
  const sections = new Map<string, Section>();
  for (const { id: inquiryId, section = inquiryId, chapter, title, conclude } of inquiries) {
    const { findings, exhibits = [], summary, answers: given = [] } = conclude(results.get(inquiryId) ?? []);
    answers.push(...given);
    results.delete(inquiryId);
    for (const finding of findings) {
      const id = finding.id ? `${inquiryId}/${finding.id}` : inquiryId;
      // A study that broke stands for every claim it would have made.
      if (finding.id === 'completes' || (selection?.claim(id) ?? true))
        claims.push({ ...finding, ...{ cells: undefined }, id, section, replay: options.replay(id) });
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
    formatVersion: RESULTS_VERSION,
    version: packageVersion(),
    command,
    seed,
    profile,
    claims,
    sections: [...sections.values()],
    answers,
  };
}
