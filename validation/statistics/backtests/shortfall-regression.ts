/** The joint regression of a quantile and its shortfall, each on a constant and one regressor (Dimitriadis and Bayer 2019). */
import { fastLog } from '../../../models/numerics/elementary.js';
import { quantileRegression, type Line } from '../../../models/numerics/quantile-regression.js';
import { mean } from '../../../models/numerics/statistics.js';
import { columns, scaled } from '../../../models/numerics/vectors.js';

/** Weighted least squares on a constant and x, in place of a general solver as it runs many times. Flat if x is constant. */
export function weightedLine(x: Float64Array, y: Float64Array, weights: Float64Array): Omit<Line, 'pivot'> {
  let total = 0;
  let ofX = 0;
  let ofY = 0;
  let ofSquare = 0;
  let ofProduct = 0;
  for (let t = 0; t < x.length; t++) {
    const weight = weights[t];
    const run = x[t] - x[0];
    total += weight;
    ofX += weight * run;
    ofY += weight * y[t];
    ofSquare += weight * run * run;
    ofProduct += weight * run * y[t];
  }
  const slope = ofSquare > 0 ? (ofProduct - (ofX * ofY) / total) / (ofSquare - (ofX * ofX) / total) : 0;
  return { intercept: (ofY - slope * ofX) / total - slope * x[0], slope };
}

export function along({ intercept, slope }: Omit<Line, 'pivot'>, x: Float64Array): Float64Array {
  return scaled(x, slope, intercept);
}

/**
 * The line s(x) > 0 that minimises Σ target / s + log s, by Fisher scoring with step halving. It fits the mean of a
 * positive target whose spread grows with that mean.
 */
export function positiveLine(x: Float64Array, target: Float64Array, start?: Omit<Line, 'pivot'>): Omit<Line, 'pivot'> {
  const weights = new Float64Array(x.length);
  const loss = ({ intercept, slope }: Omit<Line, 'pivot'>): number => {
    let total = 0;
    let product = 1;
    for (let t = 0; t < x.length; t++) {
      const inverse = 1 / (intercept + slope * x[t]);
      if (!(inverse > 0)) return Infinity;
      weights[t] = inverse * inverse;
      total += target[t] * inverse;
      product *= inverse;
      if ((t & 15) === 15) {
        total -= fastLog(product);
        product = 1;
      }
    }
    return total - Math.log(product);
  };
  let line = start ?? { intercept: mean(target), slope: 0 };
  let value = loss(line);
  for (let round = 0; round < 100; round++) {
    const aim = weightedLine(x, target, weights);
    const [from, before] = [line, value];
    for (let share = 1; share > 1e-6; share /= 2) {
      const trial = {
        intercept: from.intercept + share * (aim.intercept - from.intercept),
        slope: from.slope + share * (aim.slope - from.slope),
      };
      const trialValue = loss(trial);
      if (trialValue > before) continue;
      [line, value] = [trial, trialValue];
      break;
    }
    if (!(before - value > 1e-9)) break;
  }
  return line;
}

export interface JointFit {
  readonly quantile: Line;
  readonly shortfall: Omit<Line, 'pivot'>;
  /** Solves further quantile regressions on the same data. */
  readonly quantileAt: ReturnType<typeof quantileRegression>;
}

/**
 * Minimises the FZ0 loss for a response that is nowhere positive. Given the shortfall line it is a weighted quantile
 * regression, and given the quantile line it is smooth, so the two are solved in turn, each exactly.
 */
export function jointRegression(
  response: Float64Array,
  quantileRegressor: Float64Array,
  shortfallRegressor: Float64Array,
  level: number,
): JointFit {
  const quantileAt = quantileRegression(quantileRegressor, response);
  let quantile = quantileAt(level);
  let size: Omit<Line, 'pivot'> | undefined;
  const [target, weights] = columns(2, response.length);
  for (let round = 0; ; round++) {
    for (let t = 0; t < target.length; t++) {
      const fitted = quantile.intercept + quantile.slope * quantileRegressor[t];
      target[t] = Math.max(0, fitted - response[t]) / level - fitted;
    }
    size = positiveLine(shortfallRegressor, target, size);
    for (let t = 0; t < weights.length; t++) weights[t] = 1 / (size.intercept + size.slope * shortfallRegressor[t]);
    const next = quantileAt(level, weights, quantile);
    if (next.slope === quantile.slope || round === 20)
      return { quantile, shortfall: { intercept: -size.intercept, slope: -size.slope }, quantileAt };
    quantile = next;
  }
}
