import { leastSquares } from '../../../models/numerics/least-squares.js';
import { betaQuantile, normalCdf } from '../../../models/numerics/special.js';
import { centered, mean, standardDeviation, sum } from '../../../models/numerics/statistics.js';
import { addScaled } from '../../../models/numerics/vectors.js';
import type { Range } from '../claim.js';

/** A Monte Carlo figure with its error. */
export interface Measured {
  readonly estimate: number;
  readonly standardError: number;
  /** One value a replication, whose mean is the estimate and whose spread gives its error (the influence function). */
  readonly replicates: Float64Array;
  /** The interval that misses on each side as often as a normal variable passes `z`. */
  interval(z: number): Required<Range>;
}

/** Student's quantile for the normal quantile z, by the Cornish-Fisher expansion (Abramowitz and Stegun 26.7.5). */
function studentized(z: number, freedom: number): number {
  return z + (z ** 3 + z) / (4 * freedom) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * freedom ** 2);
}

/** A mean. Skewed replicates make its error skewed, so the interval's long side gets the first Edgeworth term (Johnson 1978). */
export function meanOf(replicates: Float64Array): Measured {
  const count = replicates.length;
  const estimate = mean(replicates);
  const spread = standardDeviation(replicates);
  const standardError = spread / Math.sqrt(count);
  const skewness = spread > 0 ? mean(replicates.map((value) => ((value - estimate) / spread) ** 3)) : 0;
  return {
    estimate,
    standardError,
    replicates,
    interval(z) {
      const reach = studentized(z, count - 1);
      const lean = (skewness * (2 * z * z + 1)) / (6 * Math.sqrt(count));
      return {
        lower: estimate - (reach - Math.min(0, lean)) * standardError,
        upper: estimate + (reach + Math.max(0, lean)) * standardError,
      };
    },
  };
}

/** The share of ones, with Clopper and Pearson's (1934) exact interval. */
export function shareOf(indicators: Float64Array): Measured {
  const [ones, count] = [sum(indicators), indicators.length];
  const estimate = ones / count;
  const lowerEnd = (hits: number, tail: number): number =>
    hits === 0 ? 0 : hits === count ? tail ** (1 / count) : betaQuantile(tail, hits, count - hits + 1);
  return {
    estimate,
    standardError: Math.sqrt((estimate * (1 - estimate)) / count),
    replicates: indicators,
    interval: (z) =>
      Number.isNaN(ones)
        ? { lower: NaN, upper: NaN }
        : { lower: lowerEnd(ones, normalCdf(-z)), upper: 1 - lowerEnd(count - ones, normalCdf(-z)) },
  };
}

/** The mean of several indicators, pooled within each replication. If all agree there is no spread to go by, and the exact interval holds. */
export function pooledShareOf(indicators: readonly Float64Array[]): Measured {
  const shares = indicators[0].map((_, index) => mean(indicators.map((column) => column[index])));
  return shares.every((share) => share === 0 || share === 1) ? shareOf(shares) : meanOf(shares);
}

/** mean(numerators) / mean(denominators), by the delta method. */
export function ratioOf(numerators: Float64Array, denominators: Float64Array): Measured {
  const scale = mean(denominators);
  const ratio = mean(numerators) / scale;
  return meanOf(numerators.map((value, index) => ratio + (value - ratio * denominators[index]) / scale));
}

export function rootMeanSquareOf(errors: Float64Array): Measured {
  const root = Math.sqrt(mean(errors.map((error) => error * error)));
  return meanOf(errors.map((error) => (root + (error * error) / root) / 2));
}

/** The slope of log figure against log size, between two cells with equally many replications. */
export function slopeOf(small: Measured, large: Measured, sizeRatio: number): Measured {
  const run = Math.log(sizeRatio);
  const rise = Math.log(large.estimate / small.estimate);
  return meanOf(
    large.replicates.map(
      (value, index) => (rise + value / large.estimate - small.replicates[index] / small.estimate) / run,
    ),
  );
}

/** The values less what `controls`, each of mean zero, explain of them (Lavenberg and Welch 1981). Each control needs 20 values. */
function controlled(values: Float64Array, controls: readonly Float64Array[]): Float64Array {
  const usable = controls.length > 0 && values.length >= 20 * controls.length;
  const slopes = usable ? leastSquares(centered(values), controls.map(centered))?.coefficients : undefined;
  const rest = values.slice();
  slopes?.forEach((slope, index) => addScaled(rest, -slope, controls[index]));
  return rest;
}

/** The mean error in standard deviations of the estimator. */
export function standardizedBiasOf(errors: Float64Array, controls: readonly Float64Array[] = []): Measured {
  const [center, spread] = [mean(errors), standardDeviation(errors)];
  const rest = controlled(errors, controls);
  const bias = mean(rest) / spread;
  return meanOf(
    errors.map(
      (error, index) =>
        rest[index] / spread - (bias / 2) * (((error - center) / spread) ** 2 - (errors.length - 1) / errors.length),
    ),
  );
}

export function differenceOf(first: Float64Array, second: Float64Array): Measured {
  return meanOf(first.map((value, index) => value - second[index]));
}
