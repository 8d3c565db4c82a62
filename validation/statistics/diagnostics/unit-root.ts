import type { TestResult } from '../../../models/estimation/fit-volatility.js';
import { InputError, requireInteger, requireOneOf } from '../../../models/input-error.js';
import { leastSquares } from '../../../models/numerics/least-squares.js';
import { normalCdf } from '../../../models/numerics/special.js';
import { dot, tabulate } from '../../../models/numerics/vectors.js';
import { checkedValues } from './describe.js';

/** MacKinnon's (1994) approximation: p = Φ(polynomial in τ), with one polynomial on each side of `joint`, inside `range`. */
const SURFACES = {
  constant: {
    range: [-18.83, 2.74],
    joint: -1.61,
    below: [2.1659, 1.4412, 0.038269],
    above: [1.7339, 0.93202, -0.12745, -0.010368],
  },
  trend: {
    range: [-16.18, 0.7],
    joint: -2.89,
    below: [3.2512, 1.6047, 0.049588],
    above: [2.5261, 0.61654, -0.37956, -0.060285],
  },
};

export interface UnitRootSettings {
  /** Lagged differences. Default ⌊(n − 1)^(1/3)⌋. */
  readonly lags?: number;
  /** A constant, or a constant and a linear trend (default). */
  readonly deterministic?: 'constant' | 'trend';
}

/** The t-ratio of ρ in Δyₜ = deterministic terms + ρ yₜ₋₁ + Σ δᵢ Δyₜ₋ᵢ + εₜ (Said and Dickey 1984). The null is a unit root. */
export function augmentedDickeyFuller(
  input: ArrayLike<number>,
  settings: UnitRootSettings = {},
): TestResult & { lags: number } {
  const { lags = Math.floor(Math.cbrt(input.length - 1)), deterministic = 'trend' } = settings;
  requireInteger('the number of lags', lags, 0);
  const surface = SURFACES[requireOneOf('deterministic', deterministic, ['constant', 'trend'])];
  const values = checkedValues(input, 2 * lags + 15);
  const rows = values.length - 1 - lags;
  const difference = (lag: number): Float64Array =>
    tabulate(rows, (t) => values[lags + 1 + t - lag] - values[lags + t - lag]);
  const regressors = [
    values.subarray(lags, lags + rows),
    tabulate(rows, () => 1),
    ...(deterministic === 'trend' ? [tabulate(rows, (t) => t / rows)] : []),
    ...Array.from({ length: lags }, (_, index) => difference(index + 1)),
  ];
  const regression = leastSquares(difference(0), regressors);
  if (!regression) throw new InputError('the Dickey-Fuller regressors are collinear: the series is deterministic');
  const residualVariance = dot(regression.residuals, regression.residuals) / (rows - regressors.length);
  const statistic = regression.coefficients[0] / Math.sqrt(residualVariance * regression.inverseMoments.get(0, 0));
  const tau = Math.max(surface.range[0], Math.min(surface.range[1], statistic));
  const polynomial = tau <= surface.joint ? surface.below : surface.above;
  return {
    statistic,
    pValue: normalCdf(polynomial.reduce((total, weight, power) => total + weight * tau ** power, 0)),
    lags,
  };
}
