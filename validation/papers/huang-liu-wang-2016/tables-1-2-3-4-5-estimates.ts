import { fitVolatility, type VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import { mean } from '../../../models/numerics/statistics.js';
import { closeToCloseProxy } from '../../../models/realized/measures.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import { bodyRows, cellAt } from '../../audit/printed-table.js';
import { seriesFrom } from '../../data/market-data.js';
import type { Exhibit, Point } from '../../engine/claim.js';
import { formatNumber, formatPercent } from '../../engine/format.js';
import type { Check } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { filter, theory } from '../../operations/fit.js';
import { autocorrelations, summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { exactLocalWhittle, localWhittle } from '../../statistics/diagnostics/long-memory.js';
import { harTermsTest } from '../../studies/likelihood-ratio.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { rolling } from '../../subjects/rolling.js';
import { referenceToolkit } from '../../subjects/toolkit.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { beside, combined, estimateOf, gapChart, needs, SUMMARY_NOTE, summaryTolerance, type Ours } from '../beside.js';
import { contest, HORIZONS, lossesAt, type Contest } from '../variance-contest.js';

const SOURCE = 'Huang, Liu and Wang (2016)';
const MODELS = { RG: 'realized-garch', RHG: 'realized-har-garch' };
const PERIODS = {
  Full: ['2002-02', '2013-12'],
  'Pre-crisis': ['2002-02', '2007-07'],
  Crisis: ['2007-08', '2009-07'],
  'Post-crisis': ['2009-08', '2013-12'],
};
const STAND_IN =
  'The data is a stand-in: the Oxford-Man five-minute RV replaces the paper’s realized kernel, whose library version is lost, and the returns are the library’s, not Yahoo’s.';
const NEEDS_SERIES = needs(
  'a file named after each row (sp500.csv, nasdaq.csv, aa.csv, …)',
  'dates, returns and rk or rv5 for 2002 to 2013',
);
const NEEDS_ALL = 'They count or average over all 29 series, and need a file for each (aa.csv, aig.csv, …) in --data.';

type Dated = Series & { dates: readonly string[] };

function seriesByRow({ tables, datasets }: PaperContext): [string, Dated][] {
  return bodyRows(tables[1]).flatMap((row) => {
    const series = seriesFrom(datasets[row.toLowerCase()], {
      from: '2002-01-01',
      to: '2013-12-31',
      measure: ['rk', 'rv5', 'rv'],
      fewestDays: 2900,
    });
    return series ? [[row, series]] : [];
  });
}

interface InSample {
  readonly summary: Readonly<Record<string, Ours>>;
  readonly fits: Readonly<Record<string, VolatilityFit>>;
  readonly periods: readonly { period: string; d: number; exact: number; statistic: number; pValue: number }[];
  readonly curves: Readonly<Record<string, number[]>>;
}

function inSample(series: Dated): InSample {
  const logs = (part: Series): Float64Array => (part.measure ?? part.returns).subarray(22).map(Math.log);
  const [ofReturns, ofLogs, memory] = [
    summaryStatistics(series.returns.subarray(22)),
    summaryStatistics(logs(series)),
    localWhittle(logs(series)),
  ];
  const fits: Record<string, VolatilityFit> = {};
  const curves: Record<string, number[]> = { 'log x, sample': [...autocorrelations(logs(series), { lags: 100 })] };
  for (const [name, model] of Object.entries(MODELS)) {
    const { parameters } = (fits[name] = fitVolatility(resolveVolatilityModel({ model }), series, {
      presample: 22,
      initialVariance: 'estimate',
    }));
    const implied = theory({ model, parameters }).autocorrelations(100);
    curves[`log x, ${name}`] = [...(implied.logMeasure ?? [])];
    curves[`log h, ${name}`] = [...(implied.state ?? [])];
    curves[`log h, ${name} fitted`] = [
      ...autocorrelations(filter({ model, ...series, parameters, presample: 22 }).variance.map(Math.log), {
        lags: 100,
      }),
    ];
  }
  const periods = Object.entries(PERIODS).map(([period, [from, to]]) => {
    const part = sliceSeries(
      series,
      Math.max(0, series.dates.findIndex((date) => date >= from) - 22),
      series.dates.findLastIndex((date) => date.slice(0, 7) <= to) + 1,
    );
    return {
      period,
      d: localWhittle(logs(part)).d,
      exact: exactLocalWhittle(logs(part)).d,
      ...harTermsTest(referenceToolkit, part),
    };
  });
  const summary = {
    n: summaryTolerance('n', ofReturns.n),
    mean: summaryTolerance('mean', ofReturns.mean, ofReturns.standardDeviation),
    sd: summaryTolerance('sd', ofReturns.standardDeviation),
    skewness: summaryTolerance('skewness', ofReturns.skewness),
    kurtosis: summaryTolerance('kurtosis', ofReturns.excessKurtosis),
    median: summaryTolerance('mean', ofReturns.median, ofReturns.standardDeviation),
    logMean: summaryTolerance('location', ofLogs.mean),
    logSd: summaryTolerance('sd', ofLogs.standardDeviation),
    logQ1: summaryTolerance('location', ofLogs.lowerQuartile),
    logMedian: summaryTolerance('location', ofLogs.median),
    logQ3: summaryTolerance('location', ofLogs.upperQuartile),
    d: { value: memory.d, standardError: memory.standardError },
  };
  return { summary, fits, periods, curves };
}

function autocorrelationCharts(results: readonly [string, InSample][]): Exhibit[] {
  const points = (curve: string, series: string, reference: boolean): Point[] =>
    results
      .slice(-4)
      .flatMap(([panel, { curves }]) => curves[curve].map((y, x) => ({ panel, series, x, y, reference })));
  const axes = { kind: 'chart', mark: 'line', x: { label: 'lag in days' }, y: { label: 'autocorrelation' } } as const;
  const names = Object.keys(MODELS);
  return [
    {
      ...axes,
      title: 'Figure 2: log h, fitted (solid) against theory (dashed)',
      points: names.flatMap((name) => [
        ...points(`log h, ${name} fitted`, name, false),
        ...points(`log h, ${name}`, name, true),
      ]),
    },
    {
      ...axes,
      title: 'Figure 3: log measure, sample (solid) against theory (dashed)',
      points: [
        ...names.flatMap((name) => points(`log x, ${name}`, name, true)),
        ...points('log x, sample', 'sample', false),
      ],
    },
  ];
}

export function huangEstimates(context: PaperContext): Check {
  const { tables } = context;
  const tasks = Object.fromEntries(seriesByRow(context).map(([row, series]) => [row, () => inSample(series)]));
  return replication(
    context.identity('replication/estimates', 'Replication: summary statistics, estimates and autocorrelations'),
    tasks,
    (byRow) => {
      const results = Object.entries(byRow) as [string, InSample][];
      const complete = results.length === bodyRows(tables[1]).length;
      const over = (period: string): InSample['periods'] =>
        results.flatMap(([, { periods }]) => periods.filter((each) => each.period === period));
      const estimates = Object.keys(MODELS).map((name, index) =>
        beside({
          table: tables[3 + index],
          note: '',
          ours(row, column) {
            if (row !== 'Average') return byRow[row] ? estimateOf(byRow[row].fits[name], column) : NEEDS_SERIES;
            return complete
              ? { value: mean(results.map(([, { fits }]) => estimateOf(fits[name], column).value)), tolerance: 0.02 }
              : NEEDS_ALL;
          },
        }),
      );
      const memory = beside({
        table: tables[2],
        note: 'Tolerance 0.05.',
        ours(period, column) {
          if (!complete) return NEEDS_ALL;
          const {
            mean: center,
            standardDeviation: sd,
            lowerQuartile: Q1,
            upperQuartile: Q3,
            ...rest
          } = summaryStatistics(over(period).map(({ d }) => d));
          return { value: ({ ...rest, mean: center, sd, Q1, Q3 } as Record<string, number>)[column], tolerance: 0.05 };
        },
      });
      const bands: Record<string, number[]> = {
        '1%': [-1, 0.01],
        '5%': [0.01, 0.05],
        '10%': [0.05, 0.1],
        none: [0.1, 1],
        total: [-1, 1],
      };
      const counts = beside({
        table: tables[5],
        note: 'Tolerance 4 series.',
        ours: (period, column) =>
          complete
            ? {
                value: over(period).filter(({ pValue }) => pValue > bands[column][0] && pValue <= bands[column][1])
                  .length,
                tolerance: 4,
              }
            : NEEDS_ALL,
      });
      const distance = ({ curves }: InSample, name: string): number =>
        mean(curves['log x, sample'].map((value, lag) => Math.abs(value - curves[`log x, ${name}`][lag])));
      const verdict = (
        holds: (result: InSample) => boolean,
        figure: (result: InSample) => string,
      ): { held: boolean | undefined; reason: string } =>
        results.length === 0
          ? { held: undefined, reason: NEEDS_SERIES }
          : {
              held: results.every(([, result]) => holds(result)),
              reason: `${results.map(([row, result]) => `${row}: ${figure(result)}`).join('; ')}.`,
            };
      const common = { source: SOURCE, evidence: 'replication' } as const;
      const subPeriods: Exhibit = {
        kind: 'table',
        title: 'Tables 2 and 5 on our series: memory and the LR test by sub-period',
        columns: ['Series', 'Period', 'd', 'd, exact', 'Published mean d', 'LR', 'p-value', 'Published: at 1%, of 29'],
        rows: results.flatMap(([row, { periods }]) =>
          periods.map(({ period, d, exact, statistic, pValue }) => [
            row,
            period,
            d,
            exact,
            cellAt(tables[2], period, 'mean')?.text ?? null,
            statistic,
            formatNumber(pValue, 2),
            cellAt(tables[5], period, '1%')?.text ?? null,
          ]),
        ),
      };
      return combined(
        STAND_IN,
        {
          findings: [
            conclusion({
              id: 'har-terms',
              statement: 'The weekly and monthly terms are significant at 1% in the full sample',
              ...common,
              ...verdict(
                ({ periods }) => periods[0].pValue < 0.01,
                ({ periods }) => `LR ${formatNumber(periods[0].statistic)}`,
              ),
            }),
            conclusion({
              id: 'autocorrelation',
              statement:
                'Realized HAR GARCH is closer than Realized GARCH to the sample autocorrelations of the log measure',
              ...common,
              ...verdict(
                (result) => distance(result, 'RHG') < distance(result, 'RG'),
                (result) =>
                  `mean gap over 100 lags ${formatNumber(distance(result, 'RHG'), 2)} against ${formatNumber(distance(result, 'RG'), 2)}`,
              ),
            }),
          ],
        },
        beside({
          table: tables[1],
          note: SUMMARY_NOTE,
          ours: (row, column) => byRow[row]?.summary[column] ?? NEEDS_SERIES,
        }),
        ...estimates,
        memory,
        counts,
        {
          exhibits:
            results.length === 0
              ? []
              : [
                  ...gapChart('Realized GARCH: ours against Table 3', estimates[0]),
                  ...gapChart('Realized HAR GARCH: ours against Table 4', estimates[1]),
                  subPeriods,
                  ...autocorrelationCharts(results),
                ],
        },
      );
    },
  );
}

const LOSSES = { RMSE: 'mse', MAE: 'mae', QLIKE: 'qlike' };
const METHODS = { 'step-average': 'the paper’s step averaging', 'closed-form': 'the exact conditional mean' } as const;

export function huangForecasts(context: PaperContext): Check {
  const { tables, seed } = context;
  const refit = byProfile(context, 20, 1);
  const series = seriesByRow(context);
  const forecastWith = (data: Dated, method: keyof typeof METHODS) => (): Record<string, Contest> => {
    const proxy = closeToCloseProxy({ returns: data.returns, measure: data.measure ?? data.returns });
    const design = {
      window: 2400,
      firstOrigin: Math.max(2400, proxy.length - 520),
      refit,
      horizon: 20,
      presample: 22,
      innovations: 'bootstrap',
      paths: 5000,
      method,
      seed,
    } as const;
    const [plain, har] = Object.values(MODELS).map((model) =>
      rolling(data, { model, ...design, initialVariance: 'estimate' }),
    );
    const cells = Object.entries(LOSSES).flatMap(([name, loss]) =>
      HORIZONS.map((horizon) => {
        const outcome = contest(lossesAt(plain, proxy, loss, horizon), lossesAt(har, proxy, loss, horizon), {
          root: name === 'RMSE',
          harvey: false,
        });
        return [
          `${name} k=${horizon}`,
          { ...outcome, improvement: (outcome.first - outcome.second) / Math.abs(outcome.first) },
        ];
      }),
    );
    return Object.fromEntries(cells) as Record<string, Contest>;
  };
  const methods = Object.keys(METHODS) as (keyof typeof METHODS)[];
  const tasks = Object.fromEntries(
    series.flatMap(([row, data]) => methods.map((method) => [`${row} ${method}`, forecastWith(data, method)])),
  );
  return replication(context.identity('replication/forecasts', 'Replication: rolling forecasts'), tasks, (results) => {
    const across = (cell: string, method = 'step-average'): Contest[] =>
      series.flatMap(([row]) => results[`${row} ${method}`]?.[cell] ?? []);
    const gain = (cell: string, method?: string): number =>
      mean(across(cell, method).map(({ improvement }) => improvement));
    const table = beside({
      table: tables[6],
      note: `Ours is over ${series.length} of the 29 series. The tolerance is the published interquartile range across series.`,
      ours(row, column) {
        const spread = (cellAt(tables[6], row, 'Q3')?.value ?? NaN) - (cellAt(tables[6], row, 'Q1')?.value ?? NaN);
        if (column === 'mean') return series.length > 0 ? { value: 100 * gain(row), tolerance: spread } : NEEDS_SERIES;
        if (series.length < 29) return NEEDS_ALL;
        const {
          lowerQuartile: Q1,
          median,
          upperQuartile: Q3,
        } = summaryStatistics(across(row).map(({ improvement }) => 100 * improvement));
        const winner = ({ statistic, pValue }: Contest): string =>
          statistic < 0 ? 'RG' : pValue > 0.1 ? 'RHG' : `RHG ${[1, 5, 10].find((percent) => pValue <= percent / 100)}%`;
        const quartile = ({ Q1, median, Q3 } as Record<string, number | undefined>)[column];
        return quartile === undefined
          ? { value: across(row).filter((each) => winner(each) === column).length, tolerance: 4 }
          : { value: quartile, tolerance: spread };
      },
    });
    const growth = (method: string): string =>
      `${formatPercent(gain('RMSE k=1', method))} at 1 day and ${formatPercent(gain('RMSE k=20', method))} at 20`;
    const finding = conclusion({
      id: 'horizon',
      statement: 'Realized HAR GARCH forecasts better than Realized GARCH, and more so as the horizon grows',
      source: `${SOURCE}, Table 6`,
      evidence: 'replication',
      held: series.length === 0 ? undefined : gain('RMSE k=20') > Math.max(0, gain('RMSE k=1')),
      reason:
        series.length === 0
          ? NEEDS_SERIES
          : `RMSE is lower by ${growth('step-average')} with ${METHODS['step-average']}, and by ${growth('closed-form')} with ${METHODS['closed-form']}.`,
    });
    const detail: Exhibit = {
      kind: 'table',
      title: 'Improvement of RHG over RG, with the Diebold-Mariano statistic',
      note: 'QLIKE is log h + x / h, as in the paper. Its level depends on the units, and so does a percentage of it.',
      columns: ['Loss', ...series.flatMap(([row]) => methods.map((method) => `${row}, ${method}`))],
      rows: bodyRows(tables[6]).map((cell) => [
        cell,
        ...Object.values(results).map(
          (outcome) => `${formatPercent(outcome?.[cell].improvement ?? NaN)} (${outcome?.[cell].statistic.toFixed(2)})`,
        ),
      ]),
    };
    const summary = `${STAND_IN} A window of 2,400 days, the last 520 out of sample, bootstrapped (z, u) pairs, refitted ${refit === 1 ? 'daily' : `every ${refit} days (the full profile refits daily, as the paper does)`}.`;
    return combined(summary, { findings: [finding] }, table, { exhibits: series.length > 0 ? [detail] : [] });
  });
}
