import { fitVolatility } from '../../../models/estimation/fit-volatility.js';
import { fitMean, selectMean } from '../../../models/estimation/mean-selection.js';
import { empiricalTail } from '../../../models/numerics/statistics.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { beside, combined, estimateOf, plainFigures, type Ours } from '../beside.js';
import { replication, type PaperContext } from '../paper.js';
import {
  dataFor,
  dataNote,
  INDICES,
  LEVELS,
  NEEDS_DATA,
  otherVintage,
  standInFor,
  WINDOW,
  type Index,
} from './design.js';

function summaryOf(returns: Float64Array): Record<string, number> {
  const { mean, standardDeviation, skewness, excessKurtosis } = summaryStatistics(returns);
  const tails = Object.entries(LEVELS).flatMap(([label, level]) => {
    const { valueAtRisk, expectedShortfall } = empiricalTail(returns, level);
    return [
      [`VaR ${label}`, valueAtRisk],
      [`ES ${label}`, expectedShortfall],
    ] as const;
  });
  return {
    mean: 252 * mean,
    sd: Math.sqrt(252) * standardDeviation,
    skewness,
    kurtosis: excessKurtosis + 3,
    ...Object.fromEntries(tails),
  };
}

/** How far each summary statistic of the S&P 500 moves between the two vintages of its returns. */
function vintageShifts({ datasets }: PaperContext): Record<string, number> {
  const series = dataFor(datasets, 'S&P');
  if (!series) return {};
  const other = summaryOf(otherVintage(datasets, series));
  return Object.fromEntries(
    Object.entries(summaryOf(series.returns)).map(([name, value]) => [name, Math.abs(value - other[name])]),
  );
}

function marginals(series: Series): { cells: Record<string, Ours>; order: string } {
  const first = sliceSeries(series, 0, WINDOW);
  const fit = fitVolatility(resolveVolatilityModel({ model: 'garch', distribution: 'skew-t' }), first, {
    twoStep: true,
  });
  const movingAverage = fitMean({ ar: 0, ma: 1 }, first.returns);
  const order = selectMean(first.returns);
  const cells = {
    ...plainFigures(summaryOf(series.returns)),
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
      const shifts = vintageShifts(context);
      const ours = (row: string, column: string): Ours | string => {
        const cell = results[row]?.cells[column];
        const demeaned =
          row === 'NIK' && /^(mean|mu|VaR|ES)/.test(column)
            ? 'The public copy of the Nikkei’s returns is demeaned.'
            : undefined;
        return cell
          ? { ...cell, tolerance: shifts[column], standIn: standInFor(context, row as Index) ?? demeaned }
          : NEEDS_DATA;
      };
      const orders = Object.entries(results).map(([index, result]) => `${result?.order} for ${index}`);
      return combined(
        `${dataNote(context.datasets)} On the first window BIC picks ${orders.join(', ')}; the paper has MA(1) for the S&P 500 and a constant for the others.`,
        beside({
          table: context.tables[1],
          columns: columns.slice(0, 12),
          title: 'panel A',
          note: 'The tolerance of each statistic is how far it moves between our two vintages of the S&P 500’s returns.',
          ours,
        }),
        beside({
          table: context.tables[1],
          columns: columns.slice(12).filter((column) => column !== 'ar'),
          title: 'panels B to D',
          note: 'Tolerance: two standard errors.',
          ours,
        }),
      );
    },
  );
}
