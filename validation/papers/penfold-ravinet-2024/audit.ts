import { realizedGarch, realizedHarGarch } from '../../../models/volatility/realized-garch.js';
import { parameterRules, rowsOfModel } from '../../audit/parameter-rules.js';
import { bodyRows, cellAt } from '../../audit/printed-table.js';
import {
  ascending,
  averages,
  derivedColumn,
  distinctColumns,
  marksAgree,
  possibleMoments,
} from '../../audit/table-rules.js';
import { differencesAgree, hitCountsAgree, pValuesFollow } from '../../audit/test-rules.js';
import type { Finding } from '../../engine/claim.js';
import type { PaperTables } from '../tables.js';

const MODELS = ['RG', 'RHG'];
const STATED_DAYS = 1278;

export function penfoldRavinetAudit(tables: PaperTables): Finding[] {
  return [
    ...[realizedGarch, realizedHarGarch].flatMap((build, index) =>
      parameterRules(tables[1 + index], rowsOfModel(tables[1 + index], build({ positiveIntercept: true }))),
    ),
    ...averages(tables[2], tables.text),
    ...[1, 2, 3, 4].flatMap((id) => distinctColumns(tables[id])),
    ...ascending(tables[3], ['rvQ1', 'rvMedian', 'rvQ3']),
    ...possibleMoments(tables[3]),
    ...MODELS.flatMap((model) =>
      derivedColumn(tables[4], `RMSE ${model}`, 'the root of the MSE', [`MSE ${model}`], (at) =>
        Math.sqrt(at[`MSE ${model}`]),
      ),
    ),
    ...marksAgree(
      tables[4],
      ['MSE', 'RMSE', 'QLIKE'].map((loss) => [`${loss} RG`, `${loss} RHG`]),
    ),
    ...hitCountsAgree(
      tables[5],
      bodyRows(tables[5]).flatMap((row) => {
        const [ticker, horizon, level] = row.split(' ');
        return MODELS.map((model) => ({
          row,
          group: `${ticker} ${horizon}`,
          level: parseFloat(level) / 100,
          hits: `hits ${model}`,
          rate: `rate ${model}`,
          pValue: `UC ${model}`,
        }));
      }),
      STATED_DAYS,
    ),
    ...pValuesFollow(tables[7], STATED_DAYS),
    ...differencesAgree(
      tables[7],
      bodyRows(tables[7]).map((row) => ({
        row,
        first: cellAt(tables[6], row, 'RG'),
        second: cellAt(tables[6], row, 'RHG'),
      })),
    ),
  ];
}
