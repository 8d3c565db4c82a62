import type { TestResult } from '../../../models/estimation/fit-volatility.js';
import { InputError, requireInteger } from '../../../models/input-error.js';
import { chiSquareSurvival } from '../../../models/numerics/special.js';
import {
  autocovariances,
  centered,
  mean,
  quantileOfSorted,
  sorted,
  standardDeviation,
} from '../../../models/numerics/statistics.js';
import { finiteArray, requireVariation } from '../../../models/series.js';

export interface SummaryStatistics {
  readonly n: number;
  readonly mean: number;
  readonly standardDeviation: number;
  readonly skewness: number;
  readonly excessKurtosis: number;
  readonly minimum: number;
  readonly lowerQuartile: number;
  readonly median: number;
  readonly upperQuartile: number;
  readonly maximum: number;
}

export function checkedValues(input: ArrayLike<number>, fewest: number): Float64Array {
  const values = finiteArray('the series', input);
  if (values.length < fewest)
    throw new InputError(`too few values: ${fewest} are needed, and there are ${values.length}`);
  requireVariation('the series', values);
  return values;
}

/** Skewness and kurtosis are the plain moment ratios; quartiles interpolate linearly. */
export function summaryStatistics(input: ArrayLike<number>): SummaryStatistics {
  const values = checkedValues(input, 2);
  const deviations = centered(values);
  const moment = (order: number): number => mean(deviations.map((deviation) => deviation ** order));
  const ascending = sorted(values);
  const [minimum, lowerQuartile, median, upperQuartile, maximum] = [0, 0.25, 0.5, 0.75, 1].map((at) =>
    quantileOfSorted(ascending, at, 'linear'),
  );
  return {
    n: values.length,
    mean: mean(values),
    standardDeviation: standardDeviation(values),
    skewness: moment(3) / moment(2) ** 1.5,
    excessKurtosis: moment(4) / moment(2) ** 2 - 3,
    minimum,
    lowerQuartile,
    median,
    upperQuartile,
    maximum,
  };
}

/** Sample autocorrelations at lags 0 to `lags`. */
export function autocorrelations(input: ArrayLike<number>, { lags }: { lags: number }): Float64Array {
  requireInteger('the number of lags', lags, 1);
  const covariances = autocovariances(checkedValues(input, lags + 2), lags);
  return covariances.map((covariance) => covariance / covariances[0]);
}

/** JB = n/6 × (skewness² + excess kurtosis² / 4), against χ²(2) (Jarque and Bera 1980). */
export function jarqueBera(values: ArrayLike<number>): TestResult {
  const { n, skewness, excessKurtosis } = summaryStatistics(values);
  const statistic = (n / 6) * (skewness ** 2 + excessKurtosis ** 2 / 4);
  return { statistic, pValue: chiSquareSurvival(statistic, 2) };
}

/** Q = n (n + 2) Σ ρₖ² / (n − k), against χ²(lags) (Ljung and Box 1978). */
export function ljungBox(values: ArrayLike<number>, { lags = 10 }: { lags?: number } = {}): TestResult {
  const n = values.length;
  const statistic = autocorrelations(values, { lags }).reduce(
    (total, rho, lag) => (lag === 0 ? 0 : total + (n * (n + 2) * rho * rho) / (n - lag)),
    0,
  );
  return { statistic, pValue: chiSquareSurvival(statistic, lags) };
}
