import { fitVolatility } from '../../../models/estimation/fit-volatility.js';
import { fitMean, selectMean } from '../../../models/estimation/mean-selection.js';
import { empiricalTail } from '../../../models/numerics/statistics.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { beside, combined, estimateOf, type Ours } from '../beside.js';
import { replication, type PaperContext } from '../paper.js';
import { dataFor, dataNote, INDICES, LEVELS, NEEDS_DATA, WINDOW, type Index } from './design.js';

function marginals(series: Series): { cells: Record<string, Ours>; order: string } {
  const { mean, standardDeviation, skewness, excessKurtosis } = summaryStatistics(series.returns);
  const first = sliceSeries(series, 0, WINDOW);
  const fit = fitVolatility(resolveVolatilityModel({ model: 'garch', distribution: 'skew-t' }), first, {
    twoStep: true,
  });
  const movingAverage = fitMean({ ar: 0, ma: 1 }, first.returns);
  const tails = Object.entries(LEVELS).flatMap(([label, level]) => {
    const { valueAtRisk, expectedShortfall } = empiricalTail(series.returns, level);
    return [
      [`VaR ${label}`, { value: valueAtRisk, tolerance: 0.05 }],
      [`ES ${label}`, { value: expectedShortfall, tolerance: 0.05 }],
    ];
  });
  const order = selectMean(first.returns);
  const cells = {
    mean: { value: 252 * mean, tolerance: 0.5 },
    sd: { value: Math.sqrt(252) * standardDeviation, tolerance: 0.1 },
    skewness: { value: skewness, tolerance: 0.05 },
    kurtosis: { value: excessKurtosis + 3, tolerance: 0.2 },
    ...(Object.fromEntries(tails) as Record<string, Ours>),
    ...Object.fromEntries(Object.keys(fit.parameters).map((name) => [name, estimateOf(fit, name)])),
    mu: { value: movingAverage.parameters.mu, standardError: movingAverage.standardErrors.robust.mu },
    ma: { value: movingAverage.parameters.ma, standardError: movingAverage.standardErrors.robust.ma },
  };
  return { cells, order: typeof order === 'string' ? 'a constant' : `ARMA(${order.ar},${order.ma})` };
}

export function lazarXueMarginals(context: PaperContext): Inquiry {
  const tasks = Object.fromEntries(
    (Object.keys(INDICES) as Index[]).map((index) => {
      const series = dataFor(context.datasets, index);
      return [index, series && (() => marginals(series))];
    }),
  );
  return replication(
    context.identity('replication/marginals', 'Replication: summary statistics and marginal models'),
    tasks,
    (results) => {
      const { columns } = context.tables[1];
      const ours = (row: string, column: string): Ours | string => results[row]?.cells[column] ?? NEEDS_DATA;
      const orders = Object.entries(results).map(([index, result]) => `${result?.order} for ${index}`);
      return combined(
        `${dataNote(context.datasets)} On the first window BIC picks ${orders.join(', ')}; the paper has MA(1) for the S&P 500 and a constant for the others.`,
        beside({
          table: context.tables[1],
          columns: columns.slice(0, 12),
          title: 'panel A',
          note: 'Tolerances: 0.5 for the annual mean, 0.1 for its standard deviation, 0.2 for kurtosis, 0.05 otherwise.',
          ours,
        }),
        beside({
          table: context.tables[1],
          columns: columns.slice(12).filter((column) => column !== 'ar'),
          title: 'panels B to D',
          note: '',
          ours,
        }),
      );
    },
  );
}
