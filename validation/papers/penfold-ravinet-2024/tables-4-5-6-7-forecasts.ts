import { fitVolatility, type VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import { RandomStream } from '../../../models/numerics/random-stream.js';
import { mean } from '../../../models/numerics/statistics.js';
import { closeToCloseProxy } from '../../../models/realized/measures.js';
import { rescaleSeries, type Series } from '../../../models/series.js';
import { bodyRows } from '../../audit/printed-table.js';
import { seriesFrom } from '../../data/market-data.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Check } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { backtestData } from '../../statistics/backtests/backtest.js';
import { backtests } from '../../statistics/backtests/suite.js';
import { hedge, hedgeCharts, type HedgeReport } from '../../statistics/comparison/hedging.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { rolling } from '../../subjects/rolling.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { beside, combined, estimateOf, needs, SUMMARY_NOTE, summaryTolerance, type Ours } from '../beside.js';
import { contest, HORIZONS, lossesAt, type Contest } from '../variance-contest.js';

const SOURCE = 'Penfold and Ravinet (2024)';
const MODELS = { RG: 'realized-garch', RHG: 'realized-har-garch' };
const LEVELS = { '1%': 0.01, '5%': 0.05 };
const STAND_IN =
  'The data is a stand-in. SPY is the S&P 500 index with its five-minute RV where that file is given, and other rows are the user’s files for the years they cover. Returns are decimal, as in the paper.';
const NEEDS_SERIES = needs(
  'a file named after each ticker (spy.csv or sp500.csv, aapl.csv, ibm.csv, …)',
  'dates, prices and rv or rk for 2003 to 2024',
);
const OUT_OF_SAMPLE = '2019-02-19';

type Dated = Series & { dates: readonly string[] };

function seriesByRow({ datasets }: PaperContext, rows: readonly string[]): [string, Dated][] {
  return rows.flatMap((row) => {
    const files = row === 'SPY' ? ['sp500', 'spy'] : [row.toLowerCase()];
    const found = files.flatMap(
      (file) =>
        seriesFrom(datasets[file], { from: '2003-10-10', to: '2024-03-28', measure: ['rv', 'rv5', 'rk'] }) ?? [],
    );
    const [longest] = found.sort((a, b) => b.returns.length - a.returns.length);
    return longest ? [[row, { ...longest, ...rescaleSeries(longest, 0.01), dates: longest.dates }]] : [];
  });
}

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

export function penfoldEstimates(context: PaperContext): Check {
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

interface OutOfSample {
  readonly days: number;
  /** By loss and horizon. */
  readonly contests: Readonly<Record<string, Contest>>;
  /** By model, horizon and level. */
  readonly risk: Readonly<Record<string, Readonly<Record<string, number>>>>;
  readonly hedges: Readonly<Record<string, HedgeReport>>;
}

/** One estimation on the days before the out-of-sample period, and the paper's step averaging. */
function outOfSample(
  series: Dated,
  { seed, paths, positiveIntercept }: { seed: number; paths: number; positiveIntercept: boolean },
): OutOfSample {
  const { returns, measure = returns, dates } = series;
  const window = dates.findIndex((date) => date >= OUT_OF_SAMPLE);
  const design = {
    window,
    refit: returns.length,
    presample: 22,
    positiveIntercept,
    method: 'step-average',
    paths,
    seed,
  } as const;
  const proxy = closeToCloseProxy({ returns, measure });
  const [plain, har] = Object.values(MODELS).map((model) =>
    rolling(series, { model, ...design, horizon: 20, innovations: 'bootstrap' }),
  );
  const contests: Record<string, Contest> = {};
  for (const [name, loss] of Object.entries({ MSE: 'mse', QLIKE: 'qlike-normalized' })) {
    for (const horizon of HORIZONS)
      contests[`${name} h=${horizon}`] = contest(
        lossesAt(plain, proxy, loss, horizon),
        lossesAt(har, proxy, loss, horizon),
        { horizon },
      );
  }
  const risk: Record<string, Record<string, number>> = {};
  const hedges: Record<string, HedgeReport> = {};
  for (const horizon of [1, 10]) {
    const [first, second] = Object.entries(MODELS).map(([name, model]) => {
      const forecasts = rolling(series, { model, ...design, horizon, levels: Object.values(LEVELS) }).slice(
        0,
        -horizon,
      );
      const records = Object.entries(LEVELS).map(([label, level], index) => {
        const [valueAtRisk, expectedShortfall] = (['valueAtRisk', 'expectedShortfall'] as const).map((key) =>
          forecasts.map((each) => each.risk[index][key]),
        );
        const record = { level, returns: returns.subarray(window + horizon - 1), valueAtRisk, expectedShortfall };
        const data = backtestData(record);
        const pValues = ['kupiec', 'dq', 'esrAuxiliary'].map((id) => [
          id,
          { pValue: NaN, ...backtests[id].run(data, new RandomStream(seed)) }.pValue,
        ]);
        risk[`${name} h=${horizon} ${label}`] = {
          hits: data.hitCount,
          days: forecasts.length,
          ...(Object.fromEntries(pValues) as Record<string, number>),
        };
        return record;
      });
      if (horizon === 1)
        hedges[name] = hedge({ ...records[0], acceptedLosses: [0.01, 0.02, 0.03, 0.04, 0.06, 0.08, 0.1], cost: 1e-4 });
      return dailyLosses('fz0', records[0]);
    });
    contests[`FZ0 h=${horizon}`] = contest(first, second, { horizon });
  }
  return { days: returns.length - window, contests, risk, hedges };
}

export function penfoldForecasts(context: PaperContext): Check {
  const { tables, seed } = context;
  const tickers = [...new Set(bodyRows(tables[6]).map((row) => row.split(' ')[0]))];
  const series = seriesByRow(context, tickers).filter(
    ([, { dates }]) => dates[400] < OUT_OF_SAMPLE && dates[dates.length - 250] >= OUT_OF_SAMPLE,
  );
  const paths = byProfile(context, 1000, 5000);
  const tasks = Object.fromEntries(
    series.flatMap(([row, data]) =>
      [true, false].map((positiveIntercept) => [
        positiveIntercept ? row : `${row}, free`,
        () => outOfSample(data, { seed, paths, positiveIntercept }),
      ]),
    ),
  );
  return replication(
    context.identity('replication/forecasts', 'Replication: forecasts, backtests and hedging'),
    tasks,
    (results) => {
      const from =
        (figure: (result: OutOfSample, horizon: string, column: string[], level: string) => Ours | string) =>
        (row: string, column: string): Ours | string => {
          const [ticker, horizon, level] = row.split(' ');
          const result = results[ticker];
          return result ? figure(result, horizon, column.split(' '), level) : NEEDS_SERIES;
        };
      const side = (outcome: Contest, model: string): number => (model === 'RG' ? outcome.first : outcome.second);
      const sameSide = (value: number): Ours => ({
        value,
        agrees: (published) => parseFloat(published) < 0.05 === value < 0.05,
      });
      const losses = beside({
        table: tables[4],
        note: 'QLIKE is x/h − log(x/h) − 1. Tolerance 0.15.',
        ours: from(({ contests }, horizon, [loss, model]) =>
          loss === 'QLIKE'
            ? { value: side(contests[`QLIKE ${horizon}`], model), tolerance: 0.15 }
            : 'The paper does not state the units of its MSE, and no usual choice gives values near 1.',
        ),
      });
      const violations = beside({
        table: tables[5],
        note: 'Rates are in percent. A p-value matches if it falls on the same side of 5%.',
        ours: from(({ risk }, horizon, [figure, model], level) => {
          const { hits, days, kupiec } = risk[`${model} ${horizon} ${level}`];
          const share = Math.max(hits, 1) / days;
          if (figure === 'hits')
            return days > 1250
              ? { value: hits, standardError: Math.sqrt(days * share * (1 - share)) }
              : 'They are counts over 1,278 days, and need data to March 2024.';
          return figure === 'rate'
            ? { value: (100 * hits) / days, standardError: 100 * Math.sqrt((share * (1 - share)) / days) }
            : sameSide(kupiec);
        }),
      });
      const joint = beside({
        table: tables[6],
        note: 'Tolerance 0.15.',
        ours: from(({ contests }, horizon, [model]) => ({
          value: side(contests[`FZ0 ${horizon}`], model),
          tolerance: 0.15,
        })),
      });
      const tests = beside({
        table: tables[7],
        note: 'A p-value matches if it falls on the same side of 5%.',
        ours: from(({ contests }, horizon, [column]) =>
          column === 'DM'
            ? { value: contests[`FZ0 ${horizon}`].statistic, standardError: 1 }
            : sameSide(contests[`FZ0 ${horizon}`].pValue),
        ),
      });

      const all = Object.entries(results) as [string, OutOfSample][];
      const judged = (
        id: string,
        statement: string,
        key: string,
        holds: (outcome: Contest) => boolean,
      ): ReturnType<typeof conclusion> =>
        conclusion({
          id,
          statement,
          source: SOURCE,
          evidence: 'replication',
          held:
            all.length === 0 ? undefined : series.every(([row]) => holds((results[row] as OutOfSample).contests[key])),
          reason:
            all.length === 0
              ? NEEDS_SERIES
              : `${key}, RG against RHG: ${all.map(([row, { contests }]) => `${row} ${formatNumber(contests[key].first, 3)} against ${formatNumber(contests[key].second, 3)} (DM ${contests[key].statistic.toFixed(1)})`).join('; ')}.`,
        });
      const exhibits: Exhibit[] = [
        {
          kind: 'table',
          title: 'The ratio of RHG’s loss to RG’s, with the paper’s constraint and free of it',
          columns: [
            'Series',
            'Days',
            ...['MSE', 'QLIKE'].flatMap((loss) => HORIZONS.map((horizon) => `${loss} h=${horizon}`)),
          ],
          rows: all.map(([row, { days, contests }]) => [
            row,
            days,
            ...Object.entries(contests)
              .filter(([key]) => !key.startsWith('FZ0'))
              .map(([, { improvement }]) => (1 - improvement).toFixed(3)),
          ]),
        },
        {
          kind: 'table',
          title: 'Backtests of our forecasts (p-values)',
          note: 'Ten-day forecasts overlap, so those tests reject too often.',
          columns: ['Series', 'Forecast', 'Hits', 'Days', 'Kupiec', 'DQ', 'ESR auxiliary'],
          rows: series.flatMap(([row]) =>
            Object.entries(results[row]?.risk ?? {}).map(([key, each]) => [
              row,
              key,
              each.hits,
              each.days,
              ...[each.kupiec, each.dq, each.esrAuxiliary].map((pValue) => pValue.toFixed(3)),
            ]),
          ),
        },
        ...hedgeCharts(
          Object.fromEntries(
            series.flatMap(([row]) =>
              Object.entries(results[row]?.hedges ?? {}).map(([name, report]) => [`${row} ${name}`, report]),
            ),
          ),
        ),
      ];
      const hedged = series.flatMap(([row]) => Object.values(results[row]?.hedges ?? {}));
      const within = hedged.flatMap(({ hedged: outcomes }) =>
        outcomes.map(({ realizedShortfall, acceptedLoss }) => Number(realizedShortfall >= (acceptedLoss ?? 0))),
      );
      const findings = [
        judged(
          'horizon',
          'Realized HAR GARCH forecasts volatility better than Realized GARCH at long horizons',
          'QLIKE h=20',
          ({ improvement }) => improvement > 0,
        ),
        judged('fz0', 'Realized GARCH has the lower FZ0 loss', 'FZ0 h=1', ({ first, second }) => first < second),
        conclusion({
          id: 'hedging',
          statement: 'Hedging on the ES forecast keeps the realized ES within the accepted loss in most cases',
          source: `${SOURCE}, section 4.4`,
          evidence: 'replication',
          held: all.length === 0 ? undefined : mean(within) > 0.5,
          reason:
            all.length === 0
              ? NEEDS_SERIES
              : `It does in ${Math.round(mean(within) * within.length)} of ${within.length} cases of a series, a model and an accepted loss. This is the paper’s measure of success.`,
        }),
      ];
      return combined(
        `${STAND_IN} The out-of-sample period starts on the paper’s date and ends with the data, so it is shorter and the 2020 crash weighs more.`,
        { findings },
        losses,
        violations,
        joint,
        tests,
        { exhibits: all.length > 0 ? exhibits : [] },
      );
    },
  );
}
