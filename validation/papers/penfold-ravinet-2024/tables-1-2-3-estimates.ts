import { fitVolatility, type VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import { mean } from '../../../models/numerics/statistics.js';
import type { Series } from '../../../models/series.js';
import { bodyRows } from '../../audit/printed-table.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { beside, combined, estimateOf, plainFigures, type Ours } from '../beside.js';
import { conclusion } from '../conclusion.js';
import { replication, type PaperContext } from '../paper.js';
import { seriesFigures } from '../series-figures.js';
import { MODELS, NEEDS_SERIES, seriesByRow, SOURCE, STAND_IN } from './design.js';

function summaryOf({ returns, measure = returns }: Series): Record<string, Ours> {
  const [ofReturns, ofMeasure] = [returns, measure].map((values) =>
    summaryStatistics(values.map((value) => 100 * value)),
  );
  return plainFigures({
    ...ofReturns,
    sd: ofReturns.standardDeviation,
    kurtosis: ofReturns.excessKurtosis + 3,
    rvMean: ofMeasure.mean,
    rvSd: ofMeasure.standardDeviation,
    rvQ1: ofMeasure.lowerQuartile,
    rvMedian: ofMeasure.median,
    rvQ3: ofMeasure.upperQuartile,
  });
}

export function penfoldEstimates(context: PaperContext): Inquiry {
  const { tables } = context;
  const series = seriesByRow(context, bodyRows(tables[1]));
  const fitAll = (data: Series) => (): Record<string, VolatilityFit> =>
    Object.fromEntries(
      Object.entries(MODELS).flatMap(([name, model]) =>
        [true, false].map((positiveIntercept) => [
          `${name} ${positiveIntercept ? 'constrained' : 'free'}`,
          fitVolatility(resolveVolatilityModel({ model, positiveIntercept }), data, { presample: 22, mean: 'zero' }),
        ]),
      ),
    );
  const tasks = Object.fromEntries(series.map(([row, data]) => [row, fitAll(data)]));
  return replication(
    context.identity('replication/estimates', 'Replication: estimates with and without the constraint'),
    tasks,
    (fits) => {
      const summaries = Object.fromEntries(series.map(([row, data]) => [row, summaryOf(data)]));
      const rows = series.flatMap(([row, { dates }]) =>
        Object.entries(fits[row] ?? {}).map(([name, fit]) => ({
          row,
          name,
          fit,
          span: `${dates[0]} to ${dates.at(-1)}`,
        })),
      );
      const effect: Exhibit = {
        kind: 'table',
        title: 'What ω + γξ > 0 does on decimal returns',
        columns: ['Series', 'Sample', 'Fit', 'β', 'φ', 'Persistence', 'Log-likelihood', 'Converged'],
        rows: rows
          .filter(({ name }) => name.startsWith('RG'))
          .map(({ row, span, name, fit }) => [
            row,
            span,
            name,
            fit.parameters.beta,
            fit.parameters.phi,
            fit.persistence,
            fit.logLikelihood,
            fit.converged ? 'yes' : 'no',
          ]),
      };
      const persistence = (row: string, kind: string): number => fits[row]?.[`RG ${kind}`].persistence ?? NaN;
      const meanPersistence = (kind: string): number => mean(series.map(([row]) => persistence(row, kind)));
      const moved = series.filter(([row]) => persistence(row, 'constrained') - persistence(row, 'free') > 0.005).length;
      const finding = conclusion({
        id: 'constraint',
        statement: 'Does the constraint ω + γξ > 0 move the estimates on real data?',
        ownQuestion: true,
        source: `${SOURCE}, section 2.3`,
        evidence: 'replication',
        basis: series.length === 0 ? 'none' : 'other',
        held: moved > 0,
        reason:
          series.length === 0
            ? NEEDS_SERIES
            : `It raises the persistence of Realized GARCH by over 0.005 on ${moved} of ${series.length} series, on average from ${formatNumber(meanPersistence('free'), 3)} to ${formatNumber(meanPersistence('constrained'), 4)}.`,
      });
      return combined(
        `${STAND_IN} Returns are decimal with a zero mean, as in the paper.`,
        {
          findings: [finding],
          exhibits:
            rows.length > 0
              ? [
                  effect,
                  ...seriesFigures(
                    'Figure 1',
                    series.filter(([row]) => ['AAPL', 'SPY'].includes(row)),
                  ),
                ]
              : [],
        },
        ...Object.keys(MODELS).map((name, index) =>
          beside({
            table: tables[1 + index],
            standIn: STAND_IN,
            note: 'Ours is the constrained fit. The last column is a variance, as in the authors’ code. On a constraint, standard errors are only a guide; where it has none, the free fit’s stand in.',
            ours(row, column) {
              const pair = fits[row];
              if (!pair) return NEEDS_SERIES;
              const [constrained, free] = ['constrained', 'free'].map((kind) =>
                estimateOf(pair[`${name} ${kind}`], column),
              );
              return { ...constrained, standardError: constrained.standardError ?? free.standardError };
            },
          }),
        ),
        beside({
          table: tables[3],
          standIn: STAND_IN,
          note: 'Returns and RV are decimal values times 100.',
          ours: (row, column) => summaries[row]?.[column] ?? NEEDS_SERIES,
        }),
      );
    },
  );
}
