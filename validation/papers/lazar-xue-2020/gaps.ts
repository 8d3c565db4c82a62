/** Why some of Lazar and Xue's losses do not come back. Nothing here changes a replicated figure. */
import { mean } from '../../../models/numerics/statistics.js';
import type { Finding, Table } from '../../engine/claim.js';
import type { Evidence } from '../../engine/inquiry.js';
import { conclusion } from '../conclusion.js';
import { NEEDS_DATA, SOURCE } from './design.js';

/** A loss cell further off than this is looked into. */
export const FAR = 0.05;

export interface LossCell {
  readonly label: string;
  readonly index: string;
  readonly level: string;
  readonly published: number;
  /** Day by day, under the paper's design. */
  readonly losses: Float64Array;
  /** The mean loss with the first window's estimates, and a zero mean, kept for the whole period. */
  readonly neverRefitted?: number;
  /** The mean loss from other seeds of the random search. */
  readonly otherSeeds?: readonly number[];
}

interface DesignGap {
  readonly label: string;
  readonly cells: number;
  readonly rolling: number;
  readonly fixed: number;
}

const shown = (value: number): string => value.toFixed(3);

function designGaps(cells: readonly LossCell[]): DesignGap[] {
  const tried = cells.filter(({ neverRefitted }) => neverRefitted !== undefined);
  return [...new Set(tried.map(({ label }) => label))].map((label) => {
    const own = tried.filter((cell) => cell.label === label);
    const gap = (ours: (cell: LossCell) => number): number =>
      mean(own.map((cell) => Math.abs(ours(cell) - cell.published)));
    return {
      label,
      cells: own.length,
      rolling: gap(({ losses }) => mean(losses)),
      fixed: gap(({ neverRefitted = NaN }) => neverRefitted),
    };
  });
}

/** A row counts as never refitted if that design halves its gap. */
const looksFixed = ({ rolling, fixed }: DesignGap): boolean => fixed < rolling / 2;

function refitConclusion(gaps: readonly DesignGap[], refitsAsPaper: boolean): Finding {
  const fixed = gaps.filter(looksFixed);
  const settled = refitsAsPaper && gaps.some(({ cells }) => cells === 12);
  const rows = fixed.map((gap) => `${gap.label} (${shown(gap.fixed)} against ${shown(gap.rolling)})`).join(', ');
  const found =
    fixed.length > 0
      ? `The printed losses are at least twice as close to a forecaster that is never refitted, by mean absolute gap, for ${rows}.`
      : 'No row is much closer to a forecaster that is never refitted.';
  return conclusion({
    id: 'benchmarks-are-refitted',
    statement: 'Are the benchmarks’ printed losses those of a refit every five days?',
    ownQuestion: true,
    basis: settled ? 'own' : 'none',
    source: SOURCE,
    evidence: 'replication',
    held: settled ? fixed.length === 0 : undefined,
    reason: settled ? found : refitsAsPaper ? NEEDS_DATA : 'This needs the full profile and the four indices.',
  });
}

/** Each thing that alone brings the cell within `FAR` of the printed loss. */
function accountsFor({ published, losses, neverRefitted, otherSeeds = [] }: LossCell, worstDay: number): string {
  const near = (value = NaN): boolean => Math.abs(value - published) <= FAR;
  const accounts = [
    near(neverRefitted) && 'no refit',
    otherSeeds.some(near) && 'the search’s seed',
    near(mean(losses) - worstDay) && 'one day',
  ].filter(Boolean);
  return accounts.join('; ') || 'none of these';
}

function farCellTable(cells: readonly LossCell[]): Table {
  return {
    kind: 'table',
    title: `Loss cells further off than ${FAR}`,
    note: `The FZ0 loss has many local minima, so the random search is run again from other seeds. “Worst day” is what that day adds to our mean. The last column names each change that alone brings ours within ${FAR}; it shows what could explain a gap, not what the authors did.`,
    columns: [
      'Forecaster',
      'Index',
      'Level',
      'Published',
      'Ours',
      'Never refitted',
      'Other seeds',
      'Worst day',
      'Closed by',
    ],
    rows: cells.map((cell) => {
      const { label, index, level, published, losses, neverRefitted, otherSeeds } = cell;
      const worstDay = Math.max(...losses) / losses.length;
      return [
        label,
        index,
        level,
        shown(published),
        shown(mean(losses)),
        neverRefitted === undefined ? null : shown(neverRefitted),
        otherSeeds?.map(shown).join(', ') ?? null,
        shown(worstDay),
        accountsFor(cell, worstDay),
      ];
    }),
  };
}

/** Single cells are looked into only where the refit schedule is the paper's. */
export function explainGaps(cells: readonly LossCell[], refitsAsPaper: boolean): Evidence {
  const gaps = designGaps(cells);
  const designs: Table = {
    kind: 'table',
    title: 'Which rows were refitted?',
    note: 'The mean absolute gap to the printed losses of Tables 4 to 6. “Never refitted” keeps the first window’s estimates, with a zero mean, for the whole period. It is not the design that the paper describes.',
    columns: ['Forecaster', 'Cells', 'Rolling', 'Never refitted', ''],
    rows: gaps.map((gap) => [
      gap.label,
      gap.cells,
      shown(gap.rolling),
      shown(gap.fixed),
      looksFixed(gap) ? 'at least twice as close' : null,
    ]),
  };
  const far = cells.filter(({ published, losses }) => Math.abs(mean(losses) - published) > FAR);
  return {
    findings: [refitConclusion(gaps, refitsAsPaper)],
    exhibits: [designs, ...(refitsAsPaper && far.length > 0 ? [farCellTable(far)] : [])],
  };
}
