import { fitVolatility } from '../../../models/estimation/fit-volatility.js';
import { fitMean, selectMean } from '../../../models/estimation/mean-selection.js';
import { empiricalTail } from '../../../models/numerics/statistics.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import type { TailFit } from '../../../models/tail-risk/fit-tail.js';
import type { Check } from '../../engine/inquiry.js';
import type { Exhibit } from '../../engine/claim.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { formatNumber } from '../../engine/format.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { filterTailRisk, fitTailRisk } from '../../operations/fit.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { replication, type PaperContext } from '../paper.js';
import { bodyRows, valuesOf } from '../../audit/printed-table.js';
import { beside, combined, estimateOf, type Ours } from '../beside.js';
import { dataFor, dataNote, forecasterOf, INDICES, LEVELS, NEEDS_DATA, WINDOW, type Index } from './design.js';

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

export function lazarXueMarginals(context: PaperContext): Check {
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

/** The twelve fits of Table 2. */
export function lazarXueFits(context: PaperContext): Check {
  const { tables, datasets, seed } = context;
  const printed = [tables[2], tables['2-two-factor']];
  const draws = byProfile(context, 2000, 100_000);
  const sample = (label: string): Series | undefined => {
    const series = dataFor(datasets, 'S&P', label);
    return series && sliceSeries(series, 0, WINDOW);
  };
  const tasks = Object.fromEntries(
    printed.flatMap(bodyRows).map((label) => {
      const series = sample(label);
      return [
        label,
        series &&
          ((): TailFit =>
            fitTailRisk({
              ...forecasterOf(label).choice,
              ...series,
              level: 0.05,
              draws,
              keep: byProfile(context, 4, 10),
              seed,
            })),
      ];
    }),
  );
  return replication(context.identity('replication/fits', 'Replication: the twelve in-sample fits'), tasks, (fits) => {
    const ours = (label: string, column: string): Ours | string => {
      const fit = fits[label];
      if (!fit) return NEEDS_DATA;
      if (column === 'loss') return { value: fit.loss, tolerance: 0.01 };
      const scaled = ['a', 'b', ...(fit.model === 'garch-fz' ? ['gamma', 'c'] : [])].includes(column);
      if (scaled)
        return 'They depend on the ω that the paper fixed and does not print; the quantities that do not are compared instead.';
      return {
        value: fit.parameters[column],
        standardError:
          fit.standardErrors.robust[column] ??
          valuesOf(tables[label.startsWith('GAS-2F') ? '2-two-factor-errors' : '2-errors'], label)[column],
      };
    };
    const rows = bodyRows(tables[2]).flatMap((label) => {
      const [fit, series, theirs] = [fits[label], sample(label), valuesOf(tables[2], label)];
      if (!fit || !series) return [];
      const weight = (theirs.c ?? theirs.gamma) * theirs.a ** 2;
      const lossAt = (scoreSign: 'corrected' | 'printed'): string | null =>
        fit.model === 'garch-fz'
          ? null
          : formatNumber(
              filterTailRisk({ ...forecasterOf(label).choice, ...series, level: 0.05, parameters: theirs, scoreSign })
                .loss,
              3,
            );
      const scaleFree =
        fit.model === 'garch-fz'
          ? `${formatNumber(weight, 3)} / ${formatNumber(Object.values(fit.identified)[1], 3)}`
          : null;
      return [
        [
          label,
          `${(theirs.b / theirs.a).toFixed(3)} / ${fit.identified['b/a'].toFixed(3)}`,
          scaleFree,
          theirs.loss,
          lossAt('corrected'),
          lossAt('printed'),
        ],
      ];
    });
    const identified: Exhibit = {
      kind: 'table',
      title: 'Scale-free quantities (published / ours), and the loss at the published parameters',
      note: 'With the sign of the score as equation 3 prints it, risk falls after a violation and the filter diverges.',
      columns: ['Model', 'b/a', 'γa² or ca²', 'Published loss', 'At their parameters', 'With the printed sign'],
      rows,
    };
    return combined(
      `${dataNote(datasets)} The first 2,000 non-zero returns, at level 5%, from ${draws.toLocaleString('en-US')} random draws.`,
      ...printed.map((table) => beside({ table, note: 'The tolerance of a loss is 0.01.', ours })),
      { exhibits: rows.length > 0 ? [identified] : [] },
    );
  });
}
