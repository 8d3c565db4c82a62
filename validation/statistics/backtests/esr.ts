/** The expected shortfall regression backtests of Bayer and Dimitriadis (2022). */
import { inverse, Matrix } from 'ml-matrix';
import { invertPositiveDefinite, quadraticForm, sandwich } from '../../../models/numerics/matrices.js';
import { normalCdf, normalDensity, normalQuantile } from '../../../models/numerics/special.js';
import { standardDeviation } from '../../../models/numerics/statistics.js';
import { columns, combination, dot, extremes, products, scaled } from '../../../models/numerics/vectors.js';
import { NEEDS_ES, tooFewViolations, varies, type BacktestData, type TestOutcome } from './backtest.js';
import { chiSquareTest } from './coverage.js';
import { along, jointRegression, type JointFit } from './shortfall-regression.js';
import { tailShape } from './tail-shape.js';

/** `strict` regresses on the ES forecast alone; `auxiliary` takes the VaR forecast for the quantile; `intercept` fixes the slope at 1. */
export type EsrVersion = 'strict' | 'auxiliary' | 'intercept';

/**
 * `robust` allows for a quantile equation that is wrong. `esback` is the same with the R package's second derivative of
 * −1/e, which is −1/e³ where calculus gives −2/e³; it serves only to account for the gap to that package's p-values.
 */
export type EsrCovariance = 'robust' | 'classical' | 'esback';

type Tester = (covariance: EsrCovariance) => TestOutcome;

/** The density at the quantile from two neighbouring regression quantiles (Hendricks and Koenker 1992), with Hall and Sheather's bandwidth. */
function densityAtQuantile({ quantileAt, quantile }: JointFit, x: Float64Array, level: number): Float64Array {
  const z = normalQuantile(level);
  const bandwidth = Math.cbrt((1.5 * (normalQuantile(0.975) * normalDensity(z)) ** 2) / (2 * z * z + 1) / x.length);
  const [low, high] = [Math.max(level - bandwidth, 0.1 / x.length), level + bandwidth];
  const [lower, upper] = [low, high].map((at) => along(quantileAt(at, undefined, quantile), x));
  const density = combination(upper, -1, lower);
  for (let t = 0; t < density.length; t++) density[t] = density[t] > 1e-8 ? (high - low) / density[t] : 0;
  return density;
}

/** Σ weight[block(i, j)] xᵢ xⱼ, where the first `split` regressors belong to the quantile and the rest to the shortfall. */
function blockMoments(regressors: readonly Float64Array[], split: number, weights: readonly Float64Array[]): Matrix {
  const moments = new Matrix(regressors.length, regressors.length);
  regressors.forEach((first, row) => {
    let weighted = first;
    for (let column = 0; column <= row; column++) {
      if (column === 0 || column === split)
        weighted = products(first, weights[Number(row >= split) + Number(column >= split)]);
      const entry = dot(weighted, regressors[column]);
      moments.set(row, column, entry).set(column, row, entry);
    }
  });
  return moments;
}

function regress(data: BacktestData, version: EsrVersion): Tester {
  const same =
    (outcome: TestOutcome): Tester =>
    () =>
      outcome;
  const { level, returns } = data;
  const days = returns.length;
  if (!data.expectedShortfall) return same(NEEDS_ES);
  if (days * level < 2.5) return same(tooFewViolations(Number((days * level).toFixed(1)), 2.5));
  if (!varies(returns)) return same({ unavailable: 'the returns are constant' });
  if (version !== 'intercept' && !varies(data.expectedShortfall))
    return same({ unavailable: 'the ES forecast is constant, so it has no slope; see the intercept test' });

  // FZ0 needs a negative shortfall, so the response is shifted to end at zero. The unit makes the tolerances free of scale.
  const unit = standardDeviation(returns);
  const [ones, zeros] = [new Float64Array(days).fill(1), new Float64Array(days)];
  const forecast = scaled(data.expectedShortfall, 1 / unit);
  const unshifted = combination(scaled(returns, 1 / unit), version === 'intercept' ? -1 : 0, forecast);
  const shift = extremes(unshifted).most;
  const response = scaled(unshifted, 1, -shift);
  const candidate = version === 'auxiliary' ? scaled(data.valueAtRisk, 1 / unit) : forecast;
  const forQuantile = varies(candidate) ? candidate : zeros;
  const forShortfall = version === 'intercept' ? zeros : forecast;
  const fit = jointRegression(response, forQuantile, forShortfall, level);
  const [quantile, shortfall] = [along(fit.quantile, forQuantile), along(fit.shortfall, forShortfall)];
  let inTail = 0;
  for (let t = 0; t < days; t++) inTail += Number(response[t] <= quantile[t] + 1e-10);
  if (inTail < 3) return same(tooFewViolations(inTail, 3));
  const density = densityAtQuantile(fit, forQuantile, level);
  const { probability, truncatedVariance } = tailShape(forQuantile, response, quantile);
  const [ofQuantile, ofShortfall] = [forQuantile, forShortfall].map((regressor) =>
    regressor === zeros ? [ones] : [ones, regressor],
  );
  const regressors = [...ofQuantile, ...ofShortfall];
  const tested = ofShortfall.map((_, index) => ofQuantile.length + index);
  const departure = [fit.shortfall.intercept + shift, fit.shortfall.slope - 1].slice(0, tested.length);

  // The expected Hessian Λ and the score's variance Σ. `miss` is how far the fitted quantile is from the level, as a share of it.
  return (covariance) => {
    const robust = covariance !== 'classical';
    const curvature = covariance === 'esback' ? 1 : 2;
    const [hessian, variance] = [columns(3, days), columns(3, days)];
    const odds = (1 - level) / level;
    for (let t = 0; t < days; t++) {
      const miss = robust ? probability[t] / level - 1 : 0;
      const inverseSize = -1 / shortfall[t];
      const square = inverseSize * inverseSize;
      const gap = quantile[t] - shortfall[t];
      hessian[0][t] = (inverseSize * density[t]) / level;
      hessian[1][t] = square * miss;
      hessian[2][t] = square * (1 + curvature * inverseSize * quantile[t] * miss);
      variance[0][t] = square * (odds + ((1 - 2 * level) * miss) / level);
      variance[1][t] = square * inverseSize * (odds * gap + miss * (odds * quantile[t] - gap));
      variance[2][t] =
        square * square * (truncatedVariance[t] / level + odds * gap * gap - 2 * gap * quantile[t] * miss);
    }
    const singular = { unavailable: 'too few tail observations to estimate the covariance' };
    // Without the robust terms the blocks decouple, and the quantile's density is not needed.
    const kept = robust ? regressors.map((_, index) => index) : tested;
    const [bread, filling] = [hessian, variance].map((weights) =>
      blockMoments(regressors, ofQuantile.length, weights).selection(kept, kept),
    );
    if (!Number.isFinite(bread.sum() + filling.sum())) return singular;
    const last = tested.map((index) => kept.indexOf(index));
    const precision = invertPositiveDefinite(sandwich(inverse(bread, true), filling).selection(last, last));
    if (!precision) return singular;
    const outcome = chiSquareTest(quadraticForm(precision, departure), departure.length);
    if (version !== 'intercept') return outcome;
    const ratio = Math.sign(departure[0]) * Math.sqrt(outcome.statistic);
    return { statistic: ratio, pValue: outcome.pValue, oneSidedPValue: normalCdf(ratio) };
  };
}

const computed = new WeakMap<BacktestData, Partial<Record<EsrVersion, Tester>>>();

/** As in every forecast of a scale alone. The VaR is then the same regressor as the ES. */
function isProportional({ valueAtRisk, expectedShortfall }: BacktestData): boolean {
  if (!expectedShortfall) return false;
  const ratio = valueAtRisk[0] / expectedShortfall[0];
  for (let t = 1; t < valueAtRisk.length; t++)
    if (!(Math.abs(valueAtRisk[t] / expectedShortfall[t] - ratio) < 1e-14 * Math.abs(ratio))) return false;
  return true;
}

/** The Wald test that the shortfall equation is 0 + 1 × the ES forecast. The covariances share one regression. */
export function esr(data: BacktestData, version: EsrVersion, covariance: EsrCovariance = 'robust'): TestOutcome {
  const known = computed.get(data) ?? {};
  computed.set(data, known);
  const needed = version === 'auxiliary' && isProportional(data) ? 'strict' : version;
  return (known[needed] ??= regress(data, needed))(covariance);
}
