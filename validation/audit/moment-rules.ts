/** Tables of summary statistics. */
import { chiSquareSurvival } from '../../models/numerics/special.js';
import type { Finding } from '../engine/claim.js';
import { bodyRows, cellAt, exact, type PrintedTable } from './printed-table.js';
import { anyReading, under } from './readings.js';
import { audited, liesWithin, recomputes, type Formula } from './relation.js';
import { inputsOf } from './table-rules.js';

/**
 * Moments that any sample obeys: kurtosis ≥ skewness² + 1 (Pearson 1916), taken as an excess to be lenient;
 * |mean − median| ≤ sd; |skewness| ≤ √n and kurtosis ≤ n (Johnson and Lowe 1979).
 */
export function possibleMoments(table: PrintedTable): Finding[] {
  const bounds: readonly [quantity: string, columns: string[], formula: Formula, limits: [number, number]][] = [
    ['kurtosis − skewness² + 2', ['kurtosis', 'skewness'], (at) => at.kurtosis - at.skewness ** 2 + 2, [0, Infinity]],
    [
      '(mean − median) / sd',
      ['mean', 'median', 'sd'],
      (at) => (at.mean - at.median) / Math.max(at.sd, 1e-300),
      [-1, 1],
    ],
    ['the standard deviation', ['sd'], (at) => at.sd, [0, Infinity]],
    ['the variance', ['variance'], (at) => at.variance, [0, Infinity]],
    ['skewness / √n', ['skewness', 'n'], (at) => at.skewness / Math.sqrt(at.n), [-1, 1]],
    ['kurtosis / n', ['kurtosis', 'n'], (at) => at.kurtosis / at.n, [-Infinity, 1]],
  ];
  const instances = bodyRows(table).flatMap((row) =>
    bounds.map(([quantity, columns, formula, limits]) =>
      liesWithin(row, quantity, inputsOf(table, row, columns), formula, limits),
    ),
  );
  return audited(table, { id: 'moments', statement: 'the moments are those of a possible sample', instances });
}

/** JB = n/6 (S² + (K − 3)²/4) (Jarque and Bera 1980). Spreadsheets and pandas print S and K corrected for bias. */
export function jarqueBeraAgrees(table: PrintedTable): Finding[] {
  const statistic = (n: number, skewness: number, excess: number): number =>
    (n / 6) * (skewness ** 2 + excess ** 2 / 4);
  const forms: Record<string, Formula> = {
    'the kurtosis of a normal is 3': ({ n, skewness, kurtosis }) => statistic(n, skewness, kurtosis - 3),
    'excess kurtosis': ({ n, skewness, kurtosis }) => statistic(n, skewness, kurtosis),
    'excess kurtosis, with both moments corrected for bias': ({ n, skewness, kurtosis }) =>
      statistic(
        n,
        (skewness * (n - 2)) / Math.sqrt(n * (n - 1)),
        ((kurtosis * (n - 2) * (n - 3)) / (n - 1) - 6) / (n + 1),
      ),
  };
  const rows = bodyRows(table);
  const areProbabilities = rows.every((row) => (cellAt(table, row, 'JB')?.value ?? 0) <= 1);
  const asPValues = Object.entries(areProbabilities ? forms : {}).map(([name, form]): [string, Formula] => [
    `the column holds p-values; ${name}`,
    (at) => chiSquareSurvival(form(at), 2),
  ]);
  const readings = under({ ...forms, ...Object.fromEntries(asPValues) }, rows, (row, form) =>
    recomputes(
      row,
      cellAt(table, row, 'JB'),
      { n: exact(cellAt(table, row, 'n')), ...inputsOf(table, row, ['skewness', 'kurtosis']) },
      form,
    ),
  );
  return audited(table, {
    id: 'jarque-bera',
    statement: 'Jarque-Bera follows from the skewness and the kurtosis',
    ...anyReading(readings, rows),
  });
}
