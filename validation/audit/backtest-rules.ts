/** Tables of VaR backtests, in the columns n, hits, level, rate, expected, ratio, uc, ucP, ind and cc. */
import { binomialCdf, binomialMass, twoSidedNormalPValue } from '../../models/numerics/special.js';
import type { Finding } from '../engine/claim.js';
import { formatNumber } from '../engine/format.js';
import { kupiecFromCount } from '../statistics/backtests/coverage.js';
import { bodyRows, cellAt, exact, textAt, type PrintedTable } from './printed-table.js';
import { anyReading, bestReading, failures, under, type Read } from './readings.js';
import { audited, recomputes, type Instance } from './relation.js';
import { inputsOf } from './table-rules.js';
import { turnedDecisions } from './test-rules.js';

type Count = Parameters<typeof kupiecFromCount>[0];
type Figure = (count: Count) => number;

const USUAL_LEVELS = [0.01, 0.05, 0.025, 0.1, 0.005, 0.001];
const MOST_DAYS = 100_000;

const zOf: Figure = ({ hitCount, days, level }) => (hitCount - days * level) / Math.sqrt(days * level * (1 - level));
const atMost: Figure = ({ hitCount, days, level }) => binomialCdf(hitCount, days, level);
const atLeast: Figure = (count) => 1 - atMost({ ...count, hitCount: count.hitCount - 1 });

/** As R's binom.test: the mass of all counts that are no likelier. */
function noLikelier({ hitCount, days, level }: Count): number {
  const own = binomialMass(hitCount, days, level) * (1 + 1e-7);
  let total = 0;
  for (let count = 0; count <= days; count++) {
    const mass = binomialMass(count, days, level);
    if (mass <= own) total += mass;
  }
  return Math.min(1, total);
}

/** The readings of each column; the first is the usual one. */
const FIGURES: Readonly<Record<string, Readonly<Record<string, Figure>>>> = {
  rate: {
    'rates in percent': ({ hitCount, days }) => (100 * hitCount) / days,
    'rates as shares': ({ hitCount, days }) => hitCount / days,
    'the percentage of days without a hit': ({ hitCount, days }) => 100 - (100 * hitCount) / days,
    'the share of days without a hit': ({ hitCount, days }) => 1 - hitCount / days,
  },
  expected: {
    'expected hits': ({ days, level }) => days * level,
    'expected hits, rounded down': ({ days, level }) => Math.floor(days * level + 1e-9),
  },
  ratio: { 'hits over expected hits': ({ hitCount, days, level }) => hitCount / (days * level) },
  uc: {
    'Kupiec’s likelihood ratio': (count) => kupiecFromCount(count).statistic,
    'the binomial z-statistic': zOf,
    'Kupiec’s p-value': (count) => kupiecFromCount(count).pValue,
  },
  ucP: {
    'Kupiec’s p-value': (count) => kupiecFromCount(count).pValue,
    'two tails of the binomial z-statistic': (count) => twoSidedNormalPValue(zOf(count)),
    'the exact binomial test': noLikelier,
    'twice the smaller binomial tail': (count) => Math.min(1, 2 * Math.min(atMost(count), atLeast(count))),
    'the upper binomial tail': atLeast,
  },
};

const STATEMENTS: Readonly<Record<string, readonly [id: string, statement: string]>> = {
  rate: ['rates', 'the violation rates follow from the hits'],
  expected: ['expected-hits', 'the expected hits follow from the days and the level'],
  ratio: ['hit-ratios', 'the ratios of actual to expected hits follow from the hits'],
  uc: ['coverage-statistics', 'the statistics of unconditional coverage follow from the hits'],
  ucP: ['kupiec', 'the p-values of unconditional coverage follow from the hits'],
};

/** 0.01, 1%, 1, 99% and 0.99 are one level. */
function levelsAt(table: PrintedTable, row: string): number[] {
  const value = cellAt(table, row, 'level')?.value;
  if (value === undefined) return USUAL_LEVELS;
  const inPercent = value >= 1 || textAt(table, row, 'level')?.includes('%');
  const shares = inPercent ? [value / 100] : value >= 0.1 && value <= 0.5 ? [value, value / 100] : [value];
  return shares.map((share) => Math.min(share, 1 - share)).filter((share) => share > 0);
}

const range = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, index) => from + index);

/** The counts that a row leaves open. Unprinted days come from the rate, which must then be printed finely enough. */
function countsAt(table: PrintedTable, row: string): Count[] {
  const [hits, n, rate] = ['hits', 'n', 'rate'].map((column) => cellAt(table, row, column));
  if (n && !(Number.isInteger(n.value) && n.value > 0 && n.value <= MOST_DAYS)) return [];
  if (hits && !(Number.isInteger(hits.value) && hits.value >= 0 && hits.value <= (n?.value ?? Infinity))) return [];
  const daysByRate = (scale: number): number[] => {
    if (!hits?.value || !rate || rate.lower <= 0 || rate.value > scale / 2) return [];
    const [fewest, most] = [rate.upper, rate.lower].map((end) => (scale * hits.value) / end);
    return most > MOST_DAYS ? [] : range(Math.ceil(fewest - 1e-9), Math.floor(most + 1e-9));
  };
  return levelsAt(table, row).flatMap((level) =>
    (n ? [n.value] : [100, 1].flatMap(daysByRate)).flatMap((days) =>
      (hits ? [hits.value] : range(0, days)).map((hitCount) => ({ hitCount, days, level })),
    ),
  );
}

function fits(table: PrintedTable, row: string, column: string, value: number): boolean {
  const cell = cellAt(table, row, column);
  return !cell || (value >= cell.lower - 1e-9 && value <= cell.upper + 1e-9);
}

/** Where the hits and days are printed, each other column is recomputed from them. */
function recomputed(table: PrintedTable, rows: readonly string[], column: string): Finding[] {
  const readings = under(FIGURES[column], rows, (row, figure): Instance => {
    const [counts, cell] = [countsAt(table, row), cellAt(table, row, column)];
    if (!cell || counts.length === 0) return undefined;
    const [{ hitCount, days, level }] = counts.sort((a, b) => Math.abs(zOf(a)) - Math.abs(zOf(b)));
    return (
      counts.some((count) => fits(table, row, column, figure(count))) ||
      `${row}: ${hitCount} hits in ${days} days${column === 'rate' ? '' : ` at level ${formatNumber(level)}`} give ${formatNumber(figure(counts[0]))}, printed ${cell.text}`
    );
  });
  const read = bestReading(readings);
  const [id, statement] = STATEMENTS[column];
  const decisions = (): string | undefined =>
    turnedDecisions(
      rows
        .filter((_, place) => typeof read.instances[place] === 'string' && countsAt(table, rows[place]).length === 1)
        .map((row) => ({
          label: row,
          cell: cellAt(table, row, column),
          recomputed: FIGURES[column][read.reading ?? ''](countsAt(table, row)[0]),
        })),
    );
  return audited(table, { id, statement, ...read, consequence: column === 'ucP' ? decisions : undefined });
}

/** Where they are not, some whole number must give all the printed values of a row at once. */
function anyWholeNumber(table: PrintedTable, rows: readonly string[], columns: readonly string[]): Read {
  let open = rows.map((row) => countsAt(table, row));
  const asked = rows.map(
    (row, place) => open[place].length > 0 && columns.some((column) => cellAt(table, row, column)),
  );
  const chosen: string[] = [];
  for (const column of columns) {
    let best: { name: string; left: Count[][]; fitting: number } | undefined;
    for (const [name, figure] of Object.entries(FIGURES[column])) {
      // The exact tests cost a sum over the days, so they are tried only near the expected count.
      const near = (count: Count): boolean => !/exact|tail$/.test(name) || Math.abs(zOf(count)) < 8;
      const left = open.map((counts, place) =>
        counts.filter((count) => near(count) && fits(table, rows[place], column, figure(count))),
      );
      // A reading under which most days are hits is no reasonable one.
      const fitting = left.filter((counts) => counts.some(({ hitCount, days }) => hitCount < days / 2)).length;
      if (!best || fitting > best.fitting) best = { name, left, fitting };
      if (fitting === open.filter((counts) => counts.length > 0).length) break;
    }
    chosen.push(best?.name ?? '');
    open = best?.left ?? open;
  }
  const instances = rows.map((row, place): Instance => {
    const shown = ['n', 'hits', 'level', ...columns].flatMap((column) => {
      const text = textAt(table, row, column);
      return text === undefined ? [] : [`${{ uc: 'statistic', ucP: 'p' }[column] ?? column} ${text}`];
    });
    return asked[place] ? open[place].length > 0 || `${row}: no whole numbers give ${shown.join(', ')}` : undefined;
  });
  return { instances, reading: chosen.join('; ') };
}

function conditionalCoverage(table: PrintedTable, rows: readonly string[]): Finding[] {
  const shorter = (row: string, lost: number): number => {
    const [count, other] = countsAt(table, row);
    return count && !other && count.hitCount >= lost
      ? kupiecFromCount({ ...count, days: count.days - 1, hitCount: count.hitCount - lost }).statistic
      : NaN;
  };
  const variants = { 'the sum of the two': undefined, 'without the first day': 0, 'without the first day, a hit': 1 };
  const readings = under(variants, rows, (row, lost) =>
    recomputes(row, cellAt(table, row, 'cc'), inputsOf(table, row, ['uc', 'ind']), (at) =>
      lost === undefined ? at.uc + at.ind : shorter(row, lost) + at.ind,
    ),
  );
  const statement = 'the statistic of conditional coverage is that of coverage plus that of independence';
  // Columns with no value above 1 hold p-values.
  const areStatistics =
    rows.some((row) => (cellAt(table, row, 'cc')?.value ?? 0) > 1) || failures(Object.values(readings)[0]) === 0;
  return areStatistics ? audited(table, { id: 'conditional-coverage', statement, ...anyReading(readings, rows) }) : [];
}

export function backtestsAgree(table: PrintedTable): Finding[] {
  const rows = bodyRows(table);
  const columns = Object.keys(FIGURES).filter((column) => table.columns.includes(column));
  const complete = rows.filter((row) => cellAt(table, row, 'hits') && cellAt(table, row, 'n'));
  const whole = rows.map((row): Instance => {
    const [hits, n] = ['hits', 'n'].map((column) => exact(cellAt(table, row, column))?.value);
    if (hits === undefined) return undefined;
    return (
      (Number.isInteger(hits) && hits >= 0 && hits <= (n ?? Infinity)) ||
      `${row}: ${hits} hits${n ? ` in ${n} days` : ''}`
    );
  });
  return [
    ...audited(table, {
      id: 'hits',
      statement: 'the hits are whole numbers, and no more than the days',
      instances: whole,
    }),
    ...columns.flatMap((column) => recomputed(table, complete, column)),
    ...audited(table, {
      id: 'whole-hits',
      statement: 'whole numbers of hits and days give the printed values',
      ...anyWholeNumber(
        table,
        rows.filter((row) => !complete.includes(row)),
        columns,
      ),
    }),
    ...conditionalCoverage(table, rows),
  ];
}
