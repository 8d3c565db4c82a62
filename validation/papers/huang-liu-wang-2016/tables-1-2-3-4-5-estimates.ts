import { filterVolatility } from '../../../models/estimation/filter.js';
import { fitVolatility, type VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import { mean } from '../../../models/numerics/statistics.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import { autocorrelationsOf } from '../../../models/volatility/theory.js';
import { bodyRows, cellAt } from '../../audit/printed-table.js';
import type { Exhibit, Point } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { autocorrelations, summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { exactLocalWhittle, localWhittle } from '../../statistics/diagnostics/long-memory.js';
import { harTermsTest } from '../../studies/likelihood-ratio.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { referenceToolkit } from '../../subjects/toolkit.js';
import { beside, combined, estimateOf, gapChart, SUMMARY_NOTE, summaryTolerance, type Ours } from '../beside.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { MODELS, NEEDS_ALL, NEEDS_SERIES, seriesByRow, SOURCE, STAND_IN, type Dated } from './design.js';
const PERIODS = {
  Full: ['2002-02', '2013-12'],
  'Pre-crisis': ['2002-02', '2007-07'],
  Crisis: ['2007-08', '2009-07'],
  'Post-crisis': ['2009-08', '2013-12'],
};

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
    const implied = autocorrelationsOf(resolveVolatilityModel({ model }), parameters, 100);
    curves[`log x, ${name}`] = [...(implied.logMeasure ?? [])];
    curves[`log h, ${name}`] = [...(implied.state ?? [])];
    curves[`log h, ${name} fitted`] = [
      ...autocorrelations(
        filterVolatility(resolveVolatilityModel({ model }), parameters, series, { presample: 22 }).variance.map(
          Math.log,
        ),
        {
          lags: 100,
        },
      ),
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

export function huangEstimates(context: PaperContext): Inquiry {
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
