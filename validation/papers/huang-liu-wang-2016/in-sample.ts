import { filterVolatility } from '../../../models/estimation/filter.js';
import { fitVolatility, type VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import { autocorrelationsOf } from '../../../models/volatility/theory.js';
import { autocorrelations, summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { exactLocalWhittle, localWhittle } from '../../statistics/diagnostics/long-memory.js';
import { harTermsTest } from '../../studies/likelihood-ratio.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { referenceToolkit } from '../../subjects/toolkit.js';
import { plainFigures, type Ours } from '../beside.js';
import { MODELS, type Dated } from './design.js';

const PERIODS = {
  Full: ['2002-02', '2013-12'],
  'Pre-crisis': ['2002-02', '2007-07'],
  Crisis: ['2007-08', '2009-07'],
  'Post-crisis': ['2009-08', '2013-12'],
};

export interface InSample {
  readonly summary: Readonly<Record<string, Ours>>;
  readonly fits: Readonly<Record<string, VolatilityFit>>;
  readonly periods: readonly { period: string; d: number; exact: number; statistic: number; pValue: number }[];
  readonly curves: Readonly<Record<string, number[]>>;
}

export function inSample(series: Dated): InSample {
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
    ...plainFigures({
      n: ofReturns.n,
      mean: ofReturns.mean,
      sd: ofReturns.standardDeviation,
      skewness: ofReturns.skewness,
      kurtosis: ofReturns.excessKurtosis,
      median: ofReturns.median,
      logMean: ofLogs.mean,
      logSd: ofLogs.standardDeviation,
      logQ1: ofLogs.lowerQuartile,
      logMedian: ofLogs.median,
      logQ3: ofLogs.upperQuartile,
    }),
    d: { value: memory.d, standardError: memory.standardError },
  };
  return { summary, fits, periods, curves };
}
