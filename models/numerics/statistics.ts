import { dot, tabulate } from './vectors.js';

function typedSum(values: Float64Array): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

/** A loop that meets several kinds of array is ten times slower for all of them, so typed arrays have their own. */
export function sum(values: ArrayLike<number>): number {
  if (values instanceof Float64Array) return typedSum(values);
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function centered(values: ArrayLike<number>): Float64Array {
  const deviations = new Float64Array(values);
  const center = mean(deviations);
  for (let index = 0; index < deviations.length; index++) deviations[index] -= center;
  return deviations;
}

export function meanSquare(values: Float64Array): number {
  return dot(values, values) / values.length;
}

/** With divisor n − 1. */
export function variance(values: ArrayLike<number>): number {
  const deviations = centered(values);
  return dot(deviations, deviations) / (values.length - 1);
}

export function standardDeviation(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values));
}

/** Autocovariances about the sample mean at lags 0 to `lags`, with divisor n. */
export function autocovariances(values: ArrayLike<number>, lags: number): Float64Array {
  const deviations = centered(values);
  const n = deviations.length;
  return tabulate(lags + 1, (lag) => dot(deviations.subarray(lag), deviations) / n);
}

export function sorted(values: ArrayLike<number>): Float64Array {
  return new Float64Array(values).sort();
}

/** `hazen` is MATLAB's rule and type 5 of Hyndman and Fan (1996); `linear` is R's and NumPy's, type 7. */
export type QuantileRule = 'hazen' | 'linear';

export function quantileOfSorted(ascending: Float64Array, probability: number, rule: QuantileRule = 'hazen'): number {
  const last = ascending.length - 1;
  const position = Math.max(0, Math.min(last, rule === 'hazen' ? probability * (last + 1) - 0.5 : probability * last));
  const below = Math.floor(position);
  return ascending[below] + (position - below) * (ascending[Math.min(below + 1, last)] - ascending[below]);
}

export function median(values: ArrayLike<number>): number {
  return quantileOfSorted(sorted(values), 0.5);
}

/** How many of the values are at or below the limit, by bisection. */
export function countUpTo(ascending: Float64Array, limit: number): number {
  let [count, beyond] = [0, ascending.length];
  while (count < beyond) {
    const middle = (count + beyond) >>> 1;
    if (ascending[middle] <= limit) count = middle + 1;
    else beyond = middle;
  }
  return count;
}

/** VaR and ES as return quantiles: both negative for a loss. */
export interface TailRisk {
  readonly valueAtRisk: number;
  readonly expectedShortfall: number;
}

/** The sample quantile, and the mean of the values at or below it. */
export function empiricalTail(values: ArrayLike<number>, level: number, rule: QuantileRule = 'hazen'): TailRisk {
  const ascending = sorted(values);
  const valueAtRisk = quantileOfSorted(ascending, level, rule);
  return { valueAtRisk, expectedShortfall: mean(ascending.subarray(0, countUpTo(ascending, valueAtRisk))) };
}
