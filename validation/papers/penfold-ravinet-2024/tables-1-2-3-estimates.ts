import { fitVolatility, type VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import type { Series } from '../../../models/series.js';
import { bodyRows } from '../../audit/printed-table.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { beside, combined, estimateOf, SUMMARY_NOTE, summaryTolerance, type Ours } from '../beside.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { MODELS, NEEDS_SERIES, seriesByRow, SOURCE, STAND_IN } from './design.js';

function summaryOf({ returns, measure = returns }: Series): Record<string, Ours> {
  const [ofReturns, ofMeasure] = [returns, measure].map((values) =>
    summaryStatistics(values.map((value) => 100 * value)),
  );
  const rv = {
    rvMean: ofMeasure.mean,
    rvQ1: ofMeasure.lowerQuartile,
    rvMedian: ofMeasure.median,
    rvQ3: ofMeasure.upperQuartile,
  };
  return {
    n: summaryTolerance('n', ofReturns.n),
    mean: summaryTolerance('mean', ofReturns.mean, ofReturns.standardDeviation),
    sd: summaryTolerance('sd', ofReturns.standardDeviation),
    skewness: summaryTolerance('skewness', ofReturns.skewness),
    kurtosis: summaryTolerance('kurtosis', ofReturns.excessKurtosis + 3),
    median: summaryTolerance('mean', ofReturns.median, ofReturns.standardDeviation),
    rvSd: summaryTolerance('sd', ofMeasure.standardDeviation),
    ...Object.fromEntries(
      Object.entries(rv).map(([name, value]) => [
        name,
        summaryTolerance('location', value, ofMeasure.standardDeviation),
      ]),
    ),
  };
}

export function penfoldEstimates(context: PaperContext): Inquiry {
  const { tables } = context;
  const series = seriesByRow(context, bodyRows(tables[1]));
  const fitAll = (data: Series) => (): Record<string, VolatilityFit> =>
    Object.fromEntries(
      Object.entries(MODELS).flatMap(([name, model]) =>
        [true, false].map((positiveIntercept) => [
          `${name} ${positiveIntercept ? 'constrained' : 'free'}`,
          fitVolatility(resolveVolatilityModel({ model, positiveIntercept }), data, { presample: 22 }),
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
        rows: rows.map(({ row, span, name, fit }) => [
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
      const finding = conclusion({
        id: 'constraint',
        statement: 'The constraint ω + γξ > 0 only keeps the variance positive, and does not shape the estimates',
        source: `${SOURCE}, section 2.3`,
        evidence: 'replication',
        held:
          series.length === 0
            ? undefined
            : series.every(([row]) => Math.abs(persistence(row, 'constrained') - persistence(row, 'free')) < 0.005),
        reason:
          series.length === 0
            ? NEEDS_SERIES
            : `It moves the persistence of Realized GARCH: ${series.map(([row]) => `${row} from ${formatNumber(persistence(row, 'free'), 3)} to ${formatNumber(persistence(row, 'constrained'), 4)}`).join('; ')}.`,
      });
      return combined(
        STAND_IN,
        { findings: [finding], exhibits: rows.length > 0 ? [effect] : [] },
        ...Object.keys(MODELS).map((name, index) =>
          beside({
            table: tables[1 + index],
            note: 'Ours is the constrained fit. On a constraint, standard errors are only a guide; where it has none, the free fit’s stand in.',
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
          note: `Returns and RV are decimal values times 100. ${SUMMARY_NOTE}`,
          ours: (row, column) => summaries[row]?.[column] ?? NEEDS_SERIES,
        }),
      );
    },
  );
}
