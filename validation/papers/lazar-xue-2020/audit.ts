import { mean } from '../../../models/numerics/statistics.js';
import { garch } from '../../../models/volatility/garch.js';
import { parameterRules, rowsOfModel } from '../../audit/parameter-rules.js';
import { bodyRows, cellAt, exact } from '../../audit/printed-table.js';
import { audited, recomputes } from '../../audit/relation.js';
import {
  ascending,
  columnOf,
  countsAddUp,
  countsRejections,
  distinctColumns,
  nestedLosses,
  possibleMoments,
  ranks,
  sameAs,
} from '../../audit/table-rules.js';
import type { Finding } from '../../engine/claim.js';
import type { PaperTables } from '../tables.js';
import { INDICES, LEVELS } from './design.js';

const indices = Object.keys(INDICES);
const levels = Object.keys(LEVELS);

export function lazarXueAudit(tables: PaperTables): Finding[] {
  const printedLevels = levels.slice(0, 3).map((level, position) => ({ level, table: tables[4 + position] }));
  const measures = ['-RV5', '-RN5'];
  const averageRanks = levels.flatMap((level) =>
    bodyRows(tables[8]).map((row) => {
      const places = Object.fromEntries(
        indices.map((index) => [index, exact(cellAt(tables[8], row, `${level} ${index}`))]),
      );
      return recomputes(`${row} at ${level}`, cellAt(tables[8], row, `${level} average`), places, (at) =>
        mean(Object.values(at)),
      );
    }),
  );
  const rejections = printedLevels.flatMap(({ level, table }) =>
    ['DQ', 'DES'].flatMap((test) =>
      [1, 5].map((percent) => ({
        column: `${level} ${test} at ${percent}%`,
        threshold: percent / 100,
        pValues: (row: string) => indices.map((index) => cellAt(table, row, `${test} ${index}`)),
      })),
    ),
  );
  const bySignificance = (columns: readonly string[]): string[][] =>
    columns.filter((_, column) => column % 2 === 0).map((column) => [column, column.replace(/1%$/, '5%')]);
  return [
    ...ascending(
      tables[1],
      ...['VaR', 'ES'].map((risk) => levels.map((level) => `${risk} ${level}`)),
      ...levels.map((level) => [`ES ${level}`, `VaR ${level}`]),
    ),
    ...possibleMoments(tables[1]),
    ...parameterRules(tables[1], rowsOfModel(tables[1], garch({ distribution: 'skew-t' }))),
    ...ascending(tables[2], ['b', 'a']),
    ...nestedLosses(tables[2], 'loss', [
      ...['', ...measures].map((suffix) => [`Hybrid${suffix}`, `GAS-1F${suffix}`] as const),
      ...['GAS-1F', 'Hybrid'].flatMap((plain) => measures.map((suffix) => [plain + suffix, plain] as const)),
    ]),
    ...nestedLosses(
      tables['2-two-factor'],
      'loss',
      measures.map((suffix) => [`GAS-2F${suffix}`, 'GAS-2F']),
    ),
    ...sameAs(tables.text, tables['2-two-factor'], 'loss'),
    ...[3, 7].flatMap((id) => ascending(tables[id], ...bySignificance(tables[id].columns))),
    ...printedLevels.flatMap(({ table }) => distinctColumns(table)),
    ...countsRejections(tables[7], rejections),
    ...ranks(
      tables[8],
      printedLevels.flatMap(({ level, table }) =>
        indices.map((index) => ({ column: `${level} ${index}`, values: columnOf(table, `loss ${index}`) })),
      ),
      'the losses of Tables 4 to 6',
    ),
    ...ranks(
      tables[8],
      levels.map((level) => ({ column: `${level} rank`, values: columnOf(tables[8], `${level} average`) })),
      'the average ranks',
    ),
    ...audited(tables[8], {
      id: 'averages',
      statement: 'each average is the mean of the four ranks',
      instances: averageRanks,
    }),
    ...['range', 'semi-quadratic'].flatMap((statistic) =>
      countsAddUp(
        tables[9],
        levels.map((level) => `${statistic} ${level}`),
        `${statistic} total`,
      ),
    ),
  ];
}
