import { bodyRows, cellAt } from '../../audit/printed-table.js';
import { differencesAgree, hitCountsAgree } from '../../audit/test-rules.js';
import type { Finding } from '../../engine/claim.js';
import type { PaperTables } from '../tables.js';

const MODELS = ['RG', 'RHG'];
const STATED_DAYS = 1278;

export function penfoldRavinetAudit(tables: PaperTables): Finding[] {
  return [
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
