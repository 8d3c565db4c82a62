import { InputError, messageOf } from '../../../models/input-error.js';
import { RandomStream } from '../../../models/numerics/random-stream.js';
import { tabulate } from '../../../models/numerics/vectors.js';
import type { Inquiry, RunSettings, Evidence } from '../inquiry.js';
import { plural, shellWord } from '../format.js';

export type Outcome = Readonly<Record<string, number>>;

export interface Cell {
  readonly id: string;
  readonly replications: number;
  /** Replications in one task. It changes no result. */
  readonly batch?: number;
  replicate(stream: RandomStream): Outcome;
}

/** What the replications of a study gave. */
export interface Outcomes {
  /** One value a replication; NaN where a replication did not give it. */
  column(cell: string, name: string): Float64Array;
  /** Names the replications at which `indicator` is not 1, with the command that reruns the first. */
  describeFailures(cell: string, indicator: string): string | undefined;
}

export interface StudyDefinition extends Pick<Inquiry, 'id' | 'chapter' | 'title' | 'section'> {
  readonly cells: readonly Cell[];
  conclude(outcomes: Outcomes): Evidence;
}

/** A replication that throws is kept as its message. */
type Batch = { readonly cell: string; readonly rows: (Outcome | string)[] };

/** Picks a setting by profile. */
export function byProfile<Value>({ profile }: RunSettings, quick: Value, full: Value): Value {
  return profile === 'quick' ? quick : full;
}

/** Replication i of a cell draws from the stream keyed (seed, study, cell, i), wherever and whenever it runs. */
export function study(
  { seed, profile, rerun }: RunSettings,
  { cells, conclude, ...identity }: StudyDefinition,
): Inquiry<Batch> {
  const replicate = (cell: Cell, replication: number): Outcome =>
    cell.replicate(new RandomStream(seed, identity.id, cell.id, replication));
  const attempt = (cell: Cell, replication: number): Outcome | string => {
    try {
      return replicate(cell, replication);
    } catch (error) {
      return messageOf(error);
    }
  };
  const replay = (cell: string, replication: number): string =>
    rerun?.(identity.id) ??
    `volcheck replay ${shellWord(identity.id)} ${shellWord(cell)} ${replication} --seed ${seed} --profile ${profile}${identity.id.startsWith('study/own/') ? ' --config YOUR-FILE' : ''}`;

  return {
    ...identity,
    tasks: cells.flatMap((cell) => {
      const { replications, batch = 100 } = cell;
      return Array.from({ length: Math.ceil(replications / batch) }, (_, task) => (): Batch => ({
        cell: cell.id,
        rows: Array.from({ length: Math.min(batch, replications - task * batch) }, (_, offset) =>
          attempt(cell, task * batch + offset),
        ),
      }));
    }),
    replicate(id, replication) {
      const cell = cells.find((candidate) => candidate.id === id);
      if (!cell)
        throw new InputError(`${identity.id} has no cell "${id}"; it has ${cells.map((each) => each.id).join(', ')}`);
      return replicate(cell, replication);
    },
    conclude(batches) {
      const rows = new Map(
        cells.map(({ id }) => [id, batches.filter((batch) => batch.cell === id).flatMap((batch) => batch.rows)]),
      );
      const errors = [...rows].flatMap(([cell, outcomes]) =>
        outcomes.flatMap((row, index) => (typeof row === 'string' ? [{ cell, index, row }] : [])),
      );
      if (errors.length > 0) {
        const [{ cell, index, row }] = errors;
        const reason = `${plural(errors.length, 'replication')} ended in an error. The first, number ${index} of ${cell}: ${row}. Rerun it with: ${replay(cell, index)}`;
        return {
          findings: [
            {
              id: 'completes',
              kind: 'study',
              statement: `${identity.title}: every replication runs`,
              source: 'volcheck',
              verdict: 'fail',
              reason,
            },
          ],
        };
      }
      const column: Outcomes['column'] = (cell, name) => {
        const outcomes = (rows.get(cell) ?? []) as Outcome[];
        return tabulate(outcomes.length, (index) => outcomes[index][name] ?? NaN);
      };
      return conclude({
        column,
        describeFailures(cell, indicator) {
          const failed = [...column(cell, indicator)].flatMap((value, index) => (value === 1 ? [] : [index]));
          if (failed.length === 0) return undefined;
          return `${cell}: ${failed.length} failed (number ${failed.slice(0, 20).join(', ')}${failed.length > 20 ? ', …' : ''}); rerun one with: ${replay(cell, failed[0])}`;
        },
      });
    },
  };
}
