import { mean } from '../../../models/numerics/statistics.js';
import { bodyRows } from '../../audit/printed-table.js';
import type { Evidence } from '../../engine/inquiry.js';
import { beside, estimateOf, gapChart } from '../beside.js';
import type { PaperContext } from '../paper.js';
import { MODELS, NEEDS_ALL, NEEDS_SERIES, STAND_IN } from './design.js';
import type { InSample } from './in-sample.js';

/** Table 1, the summary statistics; and Tables 3 and 4, the estimates of the two models. */
export function estimateTables({ tables }: PaperContext, results: readonly [string, InSample][]): Evidence[] {
  const byRow: Record<string, InSample | undefined> = Object.fromEntries(results);
  const complete = results.length === bodyRows(tables[1]).length;
  const summary = beside({
    table: tables[1],
    standIn: STAND_IN,
    ours: (row, column) => byRow[row]?.summary[column] ?? NEEDS_SERIES,
  });
  const estimates = Object.keys(MODELS).map((name, index) => {
    const compared = beside({
      table: tables[3 + index],
      standIn: STAND_IN,
      ours(row, column) {
        if (row !== 'Average') return byRow[row] ? estimateOf(byRow[row].fits[name], column) : NEEDS_SERIES;
        return complete
          ? { value: mean(results.map(([, { fits }]) => estimateOf(fits[name], column).value)) }
          : NEEDS_ALL;
      },
    });
    return {
      ...compared,
      exhibits: [...compared.exhibits, ...gapChart(`${name}: ours against Table ${3 + index}`, compared)],
    };
  });
  return [summary, ...estimates];
}
