import { mean } from '../../../models/numerics/statistics.js';
import type { Table } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Evidence } from '../../engine/inquiry.js';
import { beside, sameDecisions } from '../beside.js';
import type { PaperContext } from '../paper.js';
import { SPANS, NEEDS_FUND, STAND_IN } from './design.js';
import { missingFor, versus, type AllForecasts, type Forecasts } from './forecasts.js';

/** Tables 4, 6, 8 and 10 hold losses, and the table after each its Diebold-Mariano tests. */
export function lossTables({ tables }: PaperContext, all: AllForecasts): Evidence[] {
  const compared = [4, 6, 8, 10].flatMap((id, index) => {
    const span = SPANS[index % 2];
    const losses = beside({
      table: tables[id],
      standIn: STAND_IN,
      note: 'Losses of volatilities.',
      ours(name, loss) {
        const daily = all[`${name} ${span}`]?.losses[loss];
        return daily ? { value: mean(daily) } : missingFor(name);
      },
    });
    const tests = beside({
      table: tables[id + 1],
      standIn: STAND_IN,
      ours(row, column) {
        const [loss, ...models] = row.split(/: | vs\. /);
        const outcome = versus(all, models, span, loss);
        if (!outcome) return missingFor(models[0]);
        const difference = outcome.first - outcome.second;
        if (column === 'p') return { value: outcome.pValue, isPValue: true };
        return column === 'DM'
          ? { value: outcome.statistic, standardError: 1 }
          : { value: difference, standardError: Math.abs(difference / outcome.statistic) };
      },
    });
    return [
      losses,
      tests,
      sameDecisions(
        tables[id + 1],
        tests.cells.filter(({ ours }) => ours.isPValue),
      ),
    ];
  });
  const scales: Table = {
    kind: 'table',
    title: 'The printed losses have the size of losses on volatilities, though equations 15 and 16 are on variances',
    columns: [
      'Model',
      'MSE of volatilities',
      'MSE of variances',
      'QLIKE of volatilities',
      'QLIKE of variances',
      'Flagged forecasts',
    ],
    rows: (Object.entries(all) as [string, Forecasts][]).map(([name, { losses, flagged }]) => [
      name,
      ...['MSE', 'MSE of variances', 'QLIKE', 'QLIKE of variances'].map((loss) => formatNumber(mean(losses[loss]))),
      flagged,
    ]),
  };
  return [
    ...compared,
    beside({
      table: tables[12],
      ours: () => NEEDS_FUND,
    }),
    { findings: [], exhibits: scales.rows.length > 0 ? [scales] : [] },
  ];
}
