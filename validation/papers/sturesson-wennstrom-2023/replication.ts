import { fitVolatility } from '../../../models/estimation/fit-volatility.js';
import type { Errors } from '../../../models/estimation/standard-errors.js';
import { mean } from '../../../models/numerics/statistics.js';
import type { Parameters } from '../../../models/parameters.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { resolveVolatilityModel, type ModelChoice } from '../../subjects/registry.js';
import { rolling } from '../../subjects/rolling.js';
import { beside, combined, SUMMARY_NOTE, summaryTolerance, type Ours } from '../beside.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { contest, type Contest } from '../variance-contest.js';
import { dataFor, MODELS, NEEDS, REALIZED, SOURCE, SPANS, WINDOW } from './design.js';

interface Run {
  readonly parameters: Parameters;
  readonly errors: Errors;
  readonly flagged: number;
  /** By loss, on volatilities and on variances. */
  readonly losses: Readonly<Record<string, Float64Array>>;
}

function run(series: Series, choice: ModelChoice, refit: number): Run {
  const forecasts = rolling(series, { ...choice, window: WINDOW, refit }).slice(0, -1);
  const estimates = forecasts.flatMap(({ parameters }) => (parameters ? [parameters] : []));
  const variance = Float64Array.from(forecasts, (forecast) => forecast.variance ?? NaN);
  const proxy = (series.measure ?? series.returns.map((value) => value * value)).subarray(WINDOW);
  const scales = {
    '': { variance: variance.map(Math.sqrt), proxy: proxy.map(Math.sqrt) },
    ' of variances': { variance, proxy },
  };
  return {
    parameters: Object.fromEntries(
      Object.keys(estimates[0]).map((name) => [name, mean(estimates.map((estimate) => estimate[name]))]),
    ),
    errors: fitVolatility(resolveVolatilityModel(choice), sliceSeries(series, 0, WINDOW)).standardErrors.robust,
    flagged: forecasts.filter(({ flag }) => flag).length,
    losses: Object.fromEntries(
      Object.entries(scales).flatMap(([scale, input]) =>
        ['MSE', 'QLIKE'].map((loss) => [loss + scale, dailyLosses(loss.toLowerCase(), input)]),
      ),
    ),
  };
}

export function sturessonReplication(context: PaperContext): Inquiry {
  const { tables } = context;
  const refit = byProfile(context, 50, 1);
  const tasks = Object.fromEntries(
    SPANS.flatMap((span) =>
      Object.entries(MODELS).map(([name, choice]) => {
        const series = dataFor(context, span, REALIZED.includes(name));
        return [`${name} ${span}`, series && (() => run(series, choice, refit))];
      }),
    ),
  );
  return replication(
    context.identity('replication', 'Replication: five models, open-close and close-close'),
    tasks,
    (runs) => {
      const missing = (name: string): string => (REALIZED.includes(name) ? NEEDS.measures : NEEDS.prices);
      const summary = (values: Float64Array | undefined, column: string, reason: string): Ours | string => {
        if (!values) return reason;
        const {
          n,
          mean: center,
          standardDeviation: sd,
          skewness,
          excessKurtosis: kurtosis,
        } = summaryStatistics(values);
        const statistic = column as 'mean' | 'sd' | 'n' | 'skewness' | 'kurtosis';
        return summaryTolerance(statistic, { n, mean: center, sd, skewness, kurtosis }[statistic], sd);
      };
      const versus = (first: string, second: string, span: string, loss: string): Contest | undefined => {
        const [one, other] = [first, second].map((name) => runs[`${name} ${span}`]?.losses[loss]);
        return one && other && contest(one, other);
      };
      const lossTables = [4, 6, 8, 10].flatMap((id, index) => {
        const span = SPANS[index % 2];
        return [
          beside({
            table: tables[id],
            note: 'Losses of volatilities. Tolerances: 25% for MSE, 0.15 for QLIKE.',
            ours(name, loss) {
              const losses = runs[`${name} ${span}`]?.losses[loss];
              return losses
                ? { value: mean(losses), tolerance: loss === 'MSE' ? 0.25 * mean(losses) : 0.15 }
                : missing(name);
            },
          }),
          beside({
            table: tables[id + 1],
            note: 'A p-value matches if it falls on the same side of 5%.',
            ours(row, column) {
              const [loss, first, second] = row.split(/: | vs\. /);
              const outcome = versus(first, second, span, loss);
              if (!outcome) return missing(first);
              const difference = outcome.first - outcome.second;
              if (column === 'p')
                return {
                  value: outcome.pValue,
                  agrees: (published) => parseFloat(published) < 0.05 === outcome.pValue < 0.05,
                };
              return column === 'DM'
                ? { value: outcome.statistic, standardError: 1 }
                : { value: difference, standardError: Math.abs(difference / outcome.statistic) };
            },
          }),
        ];
      });
      const best = (
        id: string,
        statement: string,
        winner: string,
        rivals: readonly string[],
      ): ReturnType<typeof conclusion> => {
        const outcomes = SPANS.flatMap((span) =>
          ['MSE', 'QLIKE'].flatMap((loss) => rivals.flatMap((rival) => versus(rival, winner, span, loss) ?? [])),
        );
        const [wins, significant] = [0, 1.96].map(
          (threshold) => outcomes.filter(({ statistic }) => statistic > threshold).length,
        );
        const reason =
          outcomes.length > 0
            ? `${winner} has the lower loss in ${wins} of ${outcomes.length} comparisons, significantly in ${significant}.`
            : missing(winner);
        return conclusion({
          id,
          statement,
          source: SOURCE,
          evidence: 'replication',
          held: outcomes.length > 0 ? wins === outcomes.length : undefined,
          reason,
        });
      };
      const all = Object.entries(runs) as [string, Run][];
      const scales: Exhibit = {
        kind: 'table',
        title:
          'The printed losses have the size of losses on volatilities, though equations 15 and 16 are on variances',
        columns: [
          'Model',
          'MSE of volatilities',
          'MSE of variances',
          'QLIKE of volatilities',
          'QLIKE of variances',
          'Flagged forecasts',
        ],
        rows: all.map(([name, { losses, flagged }]) => [
          name,
          ...['MSE', 'MSE of variances', 'QLIKE', 'QLIKE of variances'].map((loss) => formatNumber(mean(losses[loss]))),
          flagged,
        ]),
      };
      return combined(
        `The data is a stand-in: the OMXS30 index for the paper’s fund, and for the realized models the OMXSPI with five-minute RV. A window of 1,260 days, refitted every ${refit === 1 ? 'day' : `${refit} days (daily in the full profile)`}. t-GAS has the log link.`,
        {
          findings: [
            best('egarch', 'EGARCH forecasts better than GARCH and t-GAS', 'EGARCH', ['GARCH', 't-GAS']),
            best('har', 'HAR-RV forecasts better than Realized GARCH', 'HAR-RV', ['rGARCH']),
          ],
        },
        beside({
          table: tables[1],
          note: SUMMARY_NOTE,
          ours: (row, column) =>
            summary(
              dataFor(context, row.split(' ')[0], false)?.returns.map((value) =>
                row.endsWith('squared') ? value * value : value,
              ),
              column,
              NEEDS.prices,
            ),
        }),
        beside({
          table: tables[2],
          note: SUMMARY_NOTE,
          ours: (span, column) => summary(dataFor(context, span, true)?.measure, column, NEEDS.measures),
        }),
        beside({
          table: tables[3],
          note: 'Standard errors are those of the first window.',
          ours: (row, column) =>
            runs[row]
              ? { value: runs[row].parameters[column], standardError: runs[row].errors[column] }
              : missing(row.split(' ')[0]),
        }),
        ...lossTables,
        beside({
          table: tables[12],
          note: '',
          ours: () =>
            'They compare two models on two different proxies over the same days, and need the fund’s own intraday prices.',
        }),
        { exhibits: all.length > 0 ? [scales] : [] },
      );
    },
  );
}
