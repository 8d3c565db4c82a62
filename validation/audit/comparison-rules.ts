/** Tables that compare forecasts: signs against mean losses, ranks, and model confidence sets. */
import type { Finding } from '../engine/claim.js';
import { PASS_Z } from '../engine/monte-carlo/verdict.js';
import { bodyRows, cellAt, textAt, type Printed, type PrintedTable } from './printed-table.js';
import { bestReading, together, under, type Readings } from './readings.js';
import { audited, liesWithin, recomputes, type Instance } from './relation.js';
import { columnOf, rankAmong } from './table-rules.js';

/** The ways in which a table's rows may form separate contests: by the start of their labels, by the end, or by a column. */
function contests(table: PrintedTable): Record<string, (row: string) => string[]> {
  const rows = bodyRows(table);
  const sharing = (key: (row: string) => unknown) => (row: string) => rows.filter((other) => key(other) === key(row));
  const parts = (row: string): string[] => row.replace(/ #\d+$/, '').split(' / ');
  const depth = Math.max(...rows.map((row) => parts(row).length));
  const settings = table.columns.filter((column) => /^(level|horizon)$/.test(column));
  const setting = (row: string): string => settings.map((column) => textAt(table, row, column)).join();
  const varying = Array.from(
    { length: depth },
    (_, part) =>
      [
        `among the rows that share ${depth > 1 ? `all but part ${part + 1} of their label` : settings.join(' and ')}`,
        sharing((row) =>
          parts(row)
            .with(Math.min(part, parts(row).length - 1), setting(row))
            .join(),
        ),
      ] as const,
  );
  return { 'among all rows': () => rows, ...(depth > 1 || settings.length > 0 ? Object.fromEntries(varying) : {}) };
}

/** The columns `DM` and `difference` against `loss` and `rival`. Without `rival`, it is the loss of the row that has no test. */
export function signsAgree(table: PrintedTable): Finding[] {
  const rows = bodyRows(table);
  const isTested = (row: string): boolean => ['DM', 'difference'].some((column) => cellAt(table, row, column));
  const rivalOf = (row: string): Printed | undefined => {
    if (table.columns.includes('rival')) return cellAt(table, row, 'rival');
    const untested = Object.values(contests(table)).map((among) => among(row).filter((other) => !isTested(other)));
    return cellAt(table, untested.find((others) => others.length === 1)?.[0] ?? '', 'loss');
  };
  const orders = { 'the first loss less the second': 1, 'the second loss less the first': -1 };
  const losses = (row: string): Record<string, Printed | undefined> => ({
    first: cellAt(table, row, 'loss'),
    second: rivalOf(row),
  });
  const differences = under(orders, rows, (row, sign) =>
    recomputes(row, cellAt(table, row, 'difference'), losses(row), (at) => sign * (at.first - at.second)),
  );
  const hasSigns = rows.some((row) => (cellAt(table, row, 'DM')?.value ?? 0) < 0) || rows.length > 1;
  const signs = bestReading(
    under(orders, hasSigns ? rows : [], (row, sign) => {
      const statistic = cellAt(table, row, 'DM');
      if (!statistic) return undefined;
      const limits = [statistic.lower > 0 ? 0 : -Infinity, statistic.upper < 0 ? 0 : Infinity] as const;
      const label = `${row} (statistic ${statistic.text})`;
      return (
        liesWithin(label, 'the difference', losses(row), (at) => sign * (at.first - at.second), limits) ??
        liesWithin(
          label,
          'the difference',
          { difference: cellAt(table, row, 'difference') },
          (at) => sign * at.difference,
          limits,
        )
      );
    }),
  );
  return [
    ...audited(table, {
      id: 'differences',
      statement: 'each loss difference is the difference of the printed losses',
      ...bestReading(differences),
    }),
    ...audited(table, {
      id: 'signs',
      statement: 'each test statistic has the sign of the loss difference',
      ...signs,
      consequence: () =>
        rows.some(
          (row, place) =>
            typeof signs.instances[place] === 'string' && Math.abs(cellAt(table, row, 'DM')?.value ?? 0) > PASS_Z,
        )
          ? 'a significant test favours the model with the higher printed loss'
          : undefined,
    }),
  ];
}

/** The column `rank` follows from one of the `values`, either way up. */
export function ranksAgree(table: PrintedTable, values: readonly string[]): Finding[] {
  const rows = bodyRows(table);
  const readings = values.flatMap((column) =>
    Object.entries(contests(table)).flatMap(([name, among]) =>
      Object.entries(
        under(
          { [`lowest ${column} first, ${name}`]: false, [`highest ${column} first, ${name}`]: true },
          rows,
          (row, highest) => rankAmong(row, cellAt(table, row, 'rank'), columnOf(table, column, among(row)), highest),
        ),
      ),
    ),
  );
  return audited(table, {
    id: 'ranks',
    statement: 'the ranks follow from the printed values',
    ...bestReading(Object.fromEntries(readings)),
  });
}

const isIn = (text: string | undefined): boolean => /^(y|yes|true|in|x|1|[✓✔√*]+)$/i.test(text ?? '');

/**
 * The columns `mcs` (p-values), `inSet` and `loss`. The model with the lowest loss is eliminated last, so its p-value
 * is 1, and a set holds exactly the models whose p-values pass one threshold (Hansen, Lunde and Nason 2011, theorem 3).
 */
export function confidenceSetAgrees(table: PrintedTable): Finding[] {
  const rows = bodyRows(table);
  const at = (column: string) => (row: string) => cellAt(table, row, column);
  const [p, loss] = [at('mcs'), at('loss')];
  const marked = rows.some((row) => p(row)?.marked);
  const member = (row: string): boolean | undefined =>
    table.columns.includes('inSet') ? isIn(textAt(table, row, 'inSet')) : marked ? p(row)?.marked : undefined;
  const lowest = (row: string, among: readonly string[]): Instance => {
    const mayBeLowest = among.filter((own) =>
      among.every((other) => (loss(own)?.lower ?? -Infinity) <= (loss(other)?.upper ?? Infinity)),
    );
    if (row !== mayBeLowest[0]) return undefined;
    const names = mayBeLowest.join(' or ');
    const subject = loss(row) ? `${names} has the lowest loss, and` : 'the best model';
    return together([
      among.some(p)
        ? mayBeLowest.some((own) => (p(own)?.upper ?? 1) >= 1) || `${subject} does not have the p-value 1`
        : undefined,
      member(row) === undefined ? undefined : mayBeLowest.some(member) || `${subject} is not in the set`,
    ]);
  };
  const threshold = (row: string, among: readonly string[]): Instance => {
    if (member(row) === undefined || !p(row)) return undefined;
    const lower = among.find((other) => !member(row) && member(other) && (p(other)?.upper ?? 1) < (p(row)?.lower ?? 0));
    return !lower || `${row} is left out with p = ${p(row)?.text}, while ${lower} is kept with ${p(lower)?.text}`;
  };
  const readings: Readings = under(contests(table), rows, (row, among) =>
    together([
      liesWithin(row, 'a p-value', { p: p(row) }, (cells) => cells.p, [0, 1]),
      lowest(row, among(row)),
      threshold(row, among(row)),
    ]),
  );
  return audited(table, {
    id: 'confidence-set',
    statement: 'the confidence set holds the best model, and agrees with its p-values',
    ...bestReading(readings),
  });
}
