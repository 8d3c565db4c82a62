/** Tests that regress a forecast error with conditional mean zero on what was known the day before. */
import { leastSquares, neweyWestCovariance } from '../../../models/numerics/least-squares.js';
import { invertPositiveDefinite, quadraticForm } from '../../../models/numerics/matrices.js';
import { meanSquare } from '../../../models/numerics/statistics.js';
import { dot, products, quotients, scaled } from '../../../models/numerics/vectors.js';
import { NEEDS_ES, tooFewViolations, varies, type BacktestData, type TestOutcome } from './backtest.js';
import { chiSquareTest } from './coverage.js';

const COLLINEAR = { unavailable: 'the regressors are collinear' };

/** A constant, the day's forecast and lags of the error. A regressor that never moves is left out. */
function regressorsFor(errors: Float64Array, forecast: Float64Array, lags: number): Float64Array[] {
  const lagged = Array.from({ length: lags }, (_, index) =>
    errors.subarray(lags - index - 1, errors.length - index - 1),
  );
  return [new Float64Array(errors.length - lags).fill(1), ...[forecast.subarray(lags), ...lagged].filter(varies)];
}

/** DQ = βᵀXᵀXβ / (α (1 − α)), for hits − α on a constant, the VaR and four lags (Engle and Manganelli 2004). */
export function dynamicQuantile({ hits, valueAtRisk, level }: BacktestData, lags = 4): TestOutcome {
  const errors = scaled(hits, 1, -level);
  const response = errors.subarray(lags);
  const regressors = regressorsFor(errors, valueAtRisk, lags);
  const regression = leastSquares(response, regressors);
  if (!regression) return COLLINEAR;
  return chiSquareTest(
    (dot(response, response) - dot(regression.residuals, response)) / (level * (1 - level)),
    regressors.length,
  );
}

/**
 * `classical` takes the errors' variance as constant, which under the null it is, or nearly. `newey-west`, with 20 lags, is
 * what Lazar and Xue (2020) computed: their text names no covariance, and this one returns their p-values. It collapses
 * when no violation follows another, and the test then rejects far too often.
 */
type Covariance = 'classical' | 'newey-west';

const LAZAR_XUE_LAGS = 20;

/** The Wald test that the coefficients on a constant, the day's forecast and the error's lag are all zero. */
function wald(errors: Float64Array, forecast: Float64Array, hitCount: number, covariance: Covariance): TestOutcome {
  if (hitCount < 3) return tooFewViolations(hitCount, 3);
  const regressors = regressorsFor(errors, forecast, 1);
  const regression = leastSquares(errors.subarray(1), regressors);
  if (!regression) return COLLINEAR;
  const precision = invertPositiveDefinite(
    covariance === 'newey-west'
      ? neweyWestCovariance(regression, regressors, LAZAR_XUE_LAGS)
      : regression.inverseMoments.clone().mul(meanSquare(regression.residuals)),
  );
  return precision ? chiSquareTest(quadraticForm(precision, regression.coefficients), regressors.length) : COLLINEAR;
}

/** Lazar and Xue (2020), equation 17: hits − α on a constant, its lag and the VaR forecast for the day. */
export function dynamicQuantileOneLag({ hits, hitCount, valueAtRisk, level }: BacktestData): TestOutcome {
  return wald(scaled(hits, 1, -level), valueAtRisk, hitCount, 'newey-west');
}

/** Lazar and Xue (2020), equation 18: the same for 1{y ≤ v} y / (α e) − 1 and the ES forecast. */
export function dynamicShortfall(
  { hits, hitCount, returns, expectedShortfall, level }: BacktestData,
  covariance: Covariance,
): TestOutcome {
  if (!expectedShortfall) return NEEDS_ES;
  return wald(
    scaled(quotients(products(hits, returns), expectedShortfall), 1 / level, -1),
    expectedShortfall,
    hitCount,
    covariance,
  );
}
