import { InputError, messageOf } from '../../../models/input-error.js';
import { RandomStream } from '../../../models/numerics/random-stream.js';
import { tabulate } from '../../../models/numerics/vectors.js';
import type { Finding } from '../claim.js';
import { lastRound, type Evidence, type Identity, type Inquiry, type RunSettings } from '../inquiry.js';
import { plural, shellWord } from '../format.js';
import { looksWithin, ONE_LOOK, replicationsAt, type Look } from './looks.js';

export type Outcome = Readonly<Record<string, number>>;

export interface Cell {
  readonly id: string;
  /** The usual number. A study that runs until it is settled takes fewer or more. */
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

export interface StudyDefinition extends Identity {
  readonly cells: readonly Cell[];
  /** For a costly study: the most replications, as a multiple of the usual number. */
  readonly budget?: number;
  conclude(outcomes: Outcomes): Evidence;
}

/** A replication that throws is kept as its message. */
type Row = Outcome | string;

/** Picks a setting by profile. */
export function byProfile<Value>({ profile }: RunSettings, quick: Value, full: Value): Value {
  return profile === 'quick' ? quick : full;
}

interface Batch {
  readonly cell: Cell;
  readonly look: number;
  readonly from: number;
  readonly to: number;
}

function batchesOf(cells: readonly Cell[], looks: readonly Look[]): Batch[] {
  return looks.flatMap((look, index) =>
    cells.flatMap((cell) => {
      const { replications, batch = 100 } = cell;
      const [first, last] = [
        index === 0 ? 0 : replicationsAt(looks[index - 1], replications),
        replicationsAt(look, replications),
      ];
      return Array.from({ length: Math.ceil((last - first) / batch) }, (_, task) => ({
        cell,
        look: index,
        from: first + task * batch,
        to: Math.min(last, first + (task + 1) * batch),
      }));
    }),
  );
}

/**
 * Replication i of a cell draws from the stream keyed (seed, study, cell, i), wherever and whenever it runs. A claim keeps
 * the verdict and the figures of the first look that settles it, and only the cells of open claims go on.
 */
export function study(
  { seed, profile, rerun, until }: RunSettings,
  { cells, conclude, budget, ...identity }: StudyDefinition,
): Inquiry<Row[]> {
  const replicate = (cell: Cell, replication: number): Outcome =>
    cell.replicate(new RandomStream(seed, identity.id, cell.id, replication));
  const attempt = (cell: Cell, replication: number): Row => {
    try {
      return replicate(cell, replication);
    } catch (error) {
      return messageOf(error);
    }
  };
  const replay = (cell: string, replication: number): string =>
    rerun?.(identity.id) ??
    `volcheck replay ${shellWord(identity.id)} ${shellWord(cell)} ${replication} --seed ${seed} --profile ${profile}${identity.id.startsWith('study/own/') ? ' --config YOUR-FILE' : ''}`;
  const looks = until ? looksWithin(profile, budget) : [ONE_LOOK];
  const batches = batchesOf(cells, looks);

  function breakage(rows: ReadonlyMap<string, Row[]>): Finding | undefined {
    const errors = [...rows].flatMap(([cell, outcomes]) =>
      outcomes.flatMap((row, index) => (typeof row === 'string' ? [{ cell, index, row }] : [])),
    );
    if (errors.length === 0) return undefined;
    const [{ cell, index, row }] = errors;
    const reason = `${plural(errors.length, 'replication')} ended in an error. The first, number ${index} of ${cell}: ${row}. Rerun it with: ${replay(cell, index)}`;
    return {
      id: 'completes',
      kind: 'study',
      statement: `${identity.title}: every replication runs`,
      source: 'volcheck',
      verdict: 'fail',
      reason,
    };
  }

  function outcomesOf(rows: ReadonlyMap<string, Row[]>): Outcomes {
    const column: Outcomes['column'] = (cell, name) => {
      const outcomes = (rows.get(cell) ?? []) as Outcome[];
      return tabulate(outcomes.length, (index) => outcomes[index][name] ?? NaN);
    };
    return {
      column,
      describeFailures(cell, indicator) {
        const failed = [...column(cell, indicator)].flatMap((value, index) => (value === 1 ? [] : [index]));
        if (failed.length === 0) return undefined;
        return `${cell}: ${failed.length} failed (number ${failed.slice(0, 20).join(', ')}${failed.length > 20 ? ', …' : ''}); rerun one with: ${replay(cell, failed[0])}`;
      },
    };
  }

  function* rounds(resultOf: (task: number) => Row[]): Generator<readonly number[], Evidence> {
    const rows = new Map(cells.map(({ id }) => [id, [] as Row[]]));
    const settled = new Map<string, Finding>();
    let growing = new Set(rows.keys());
    for (let look = 0; ; look++) {
      const needed = batches.flatMap((batch, task) =>
        batch.look === look && growing.has(batch.cell.id) ? [task] : [],
      );
      yield needed;
      for (const task of needed) for (const row of resultOf(task)) rows.get(batches[task].cell.id)?.push(row);
      const broken = breakage(rows);
      if (broken) return { findings: [broken] };
      const evidence = conclude(outcomesOf(rows));
      const findings = evidence.findings.map(
        (finding) => settled.get(finding.id) ?? { ...finding, ...finding.judgedWith?.(looks[look]) },
      );
      const open = findings.filter(({ verdict, judgedWith }) => verdict === 'inconclusive' && judgedWith);
      const stopped = until === 'first-failure' && findings.some(({ verdict }) => verdict === 'fail');
      if (open.length === 0 || stopped || look === looks.length - 1) return { ...evidence, findings };
      for (const finding of findings)
        if (finding.judgedWith && !open.includes(finding)) settled.set(finding.id, finding);
      growing = new Set(open.flatMap((finding) => finding.cells ?? [...rows.keys()]));
    }
  }

  return {
    ...identity,
    tasks: batches.map(
      ({ cell, from, to }) =>
        () =>
          Array.from({ length: to - from }, (_, offset) => attempt(cell, from + offset)),
    ),
    rounds,
    conclude: (results) => lastRound(rounds((task) => results[task])),
    replicate(id, replication) {
      const cell = cells.find((candidate) => candidate.id === id);
      if (!cell)
        throw new InputError(`${identity.id} has no cell "${id}"; it has ${cells.map((each) => each.id).join(', ')}`);
      return replicate(cell, replication);
    },
  };
}
