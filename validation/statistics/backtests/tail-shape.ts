/** What the ESR covariance needs to know about the response near and below its fitted quantile. */
import { normalCdf, normalDensity } from '../../../models/numerics/special.js';
import { countUpTo, mean, quantileOfSorted, sorted, standardDeviation } from '../../../models/numerics/statistics.js';
import { columns, combination, extremes, quotients, tabulate } from '../../../models/numerics/vectors.js';
import { along, weightedLine } from './shortfall-regression.js';

export interface TailShape {
  /** P(y ≤ quantile | x) */
  readonly probability: Float64Array;
  /** Var(y | y ≤ quantile, x) */
  readonly truncatedVariance: Float64Array;
}

/** The mean and the standard deviation of y, each linear in x, by Gaussian quasi-likelihood (Fisher scoring). */
function locationScale(x: Float64Array, y: Float64Array): { location: Float64Array; scale: Float64Array } {
  const count = y.length;
  const weights = new Float64Array(count).fill(1);
  const target = new Float64Array(count);
  let location = along(weightedLine(x, y, weights), x);
  const scale = new Float64Array(count).fill(standardDeviation(combination(y, -1, location)));
  for (let round = 0, change = 1; round < 30 && change > 1e-4; round++) {
    for (let t = 0; t < count; t++) {
      weights[t] = 1 / (scale[t] * scale[t]);
      target[t] = 0.5 * scale[t] * (1 + (y[t] - location[t]) * (y[t] - location[t]) * weights[t]);
    }
    const aim = along(weightedLine(x, target, weights), x);
    // No day's scale may fall by more than half in one step, which keeps them all positive.
    let share = 1;
    for (let t = 0; t < count; t++)
      if (aim[t] < 0.5 * scale[t]) share = Math.min(share, (0.5 * scale[t]) / (scale[t] - aim[t]));
    change = 0;
    for (let t = 0; t < count; t++) {
      change = Math.max(change, Math.abs(aim[t] / scale[t] - 1));
      scale[t] += share * (aim[t] - scale[t]);
    }
    location = along(weightedLine(x, y, weights), x);
  }
  return { location, scale };
}

const GRID = 16;
const NORMAL_TABLE = tabulate(1201, (step) => normalCdf(step / 100 - 6));

/** Var(Z | Z ≤ limit) under a Gaussian kernel estimate of Z's density. */
function smoothedTruncatedVariance(ascending: Float64Array, bandwidth: number, limit: number): number {
  let mass = 0;
  let first = 0;
  let second = 0;
  for (let index = 0; index < ascending.length; index++) {
    const gap = ascending[index] - limit;
    const reach = -gap / bandwidth;
    if (reach <= -6) break;
    const place = Math.min(1199.999, 100 * (reach + 6));
    const below =
      NORMAL_TABLE[place | 0] + (place - (place | 0)) * (NORMAL_TABLE[(place | 0) + 1] - NORMAL_TABLE[place | 0]);
    const edge = reach > 6 ? 0 : bandwidth * normalDensity(reach);
    mass += below;
    first += gap * below - edge;
    second += (gap * gap + bandwidth * bandwidth) * below - gap * edge;
  }
  return mass > 1e-6 ? Math.max(0, second / mass - (first / mass) ** 2) : 0;
}

/**
 * Takes y as location + scale × Z, with Z's distribution estimated from the standardised residuals: the `scl-sp`
 * estimator of Dimitriadis and Bayer (2019), here with the normal-reference bandwidth.
 */
export function tailShape(x: Float64Array, y: Float64Array, quantile: Float64Array): TailShape {
  const { location, scale } = locationScale(x, y);
  const count = y.length;
  const ascending = sorted(quotients(combination(y, -1, location), scale));
  const limits = quotients(combination(quantile, -1, location), scale);
  const quartileSpread = (quantileOfSorted(ascending, 0.75) - quantileOfSorted(ascending, 0.25)) / 1.349;
  const bandwidth = 1.06 * Math.min(standardDeviation(ascending), quartileSpread || Infinity) * count ** -0.2;
  const center = mean(limits);
  const { least, most } = extremes(limits);
  const lowest = Math.min(least, center - 1e-9);
  const spacing = (Math.max(most, center + 1e-9) - lowest) / (GRID - 1);
  const onGrid = tabulate(GRID + 1, (point) =>
    smoothedTruncatedVariance(ascending, bandwidth, lowest + point * spacing),
  );
  const [probability, truncatedVariance] = columns(2, count);
  for (let t = 0; t < count; t++) {
    const place = (limits[t] - lowest) / spacing;
    const below = place | 0;
    probability[t] = countUpTo(ascending, limits[t] + 1e-12) / count;
    truncatedVariance[t] =
      scale[t] * scale[t] * (onGrid[below] + (place - below) * (onGrid[below + 1] - onGrid[below]));
  }
  return { probability, truncatedVariance };
}
