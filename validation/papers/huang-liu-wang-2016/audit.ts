import { realizedGarch, realizedHarGarch } from '../../../models/volatility/realized-garch.js';
import { parameterRules, rowsOfModel } from '../../audit/parameter-rules.js';
import { cellAt } from '../../audit/printed-table.js';
import {
  ascending,
  averages,
  countsAddUp,
  distinctColumns,
  possibleMoments,
  summarises,
} from '../../audit/table-rules.js';
import type { Finding } from '../../engine/claim.js';
import type { PaperTables } from '../tables.js';

export function huangLiuWangAudit(tables: PaperTables): Finding[] {
  return [
    ...ascending(tables[1], ['logQ1', 'logMedian', 'logQ3']),
    ...possibleMoments(tables[1]),
    ...ascending(tables[2], ['minimum', 'Q1', 'median', 'Q3', 'maximum'], ['minimum', 'mean', 'maximum']),
    ...summarises(tables[2], 'Full', tables[1], 'd'),
    ...(
      [
        [tables[3], realizedGarch(), 'Realized GARCH'],
        [tables[4], realizedHarGarch(), 'Realized HAR GARCH'],
      ] as const
    ).flatMap(([table, model, name]) => [
      ...parameterRules(table, rowsOfModel(table, model), (row) =>
        row === 'SP500' ? cellAt(tables.text, name, 'persistence') : undefined,
      ),
      ...averages(table),
    ]),
    ...[1, 3, 4].flatMap((id) => distinctColumns(tables[id])),
    ...countsAddUp(tables[5], ['1%', '5%', '10%', 'none'], 'total'),
    ...countsAddUp(tables[6], tables[6].columns.slice(0, 5), 29),
    ...ascending(tables[6], ['Q1', 'median', 'Q3']),
  ];
}
