import { fastLog } from '../../numerics/elementary.js';
import { LOG_TWO_PI } from '../../numerics/special.js';
import { fusedScore } from './fused-score.js';

/** It needs two arrays of scratch. `byVariance` and `byTrend` are ∂l / ∂hₜ₊₁ and ∂l / ∂qₜ₊₁, through all later days. */
export const componentScore = fusedScore(
  ['mu', 'omega', 'alpha', 'beta', 'rho', 'phi'],
  (values, returns, [variances, trends]) => {
    const mu = values[2];
    const omega = values[3];
    const alpha = values[4];
    const beta = values[5];
    const rho = values[6];
    const phi = values[7];
    let variance = values[0];
    let trend = values[0];
    let total = returns.length * LOG_TWO_PI;
    let product = 1;
    for (let t = 0; t < returns.length; t++) {
      const square = (returns[t] - mu) * (returns[t] - mu);
      product *= variances[t] = variance;
      if (!(product > 1e-70 && product < 1e70)) {
        total += fastLog(product);
        product = 1;
      }
      trends[t] = trend;
      const transitory = alpha * (square - trend) + beta * (variance - trend);
      trend = omega + rho * trend + phi * (square - variance);
      variance = trend + transitory;
    }
    let byMu = 0;
    let byOmega = 0;
    let byAlpha = 0;
    let byBeta = 0;
    let byRho = 0;
    let byPhi = 0;
    let byVariance = 0;
    let byTrend = 0;
    for (let t = returns.length - 1; t >= 0; t--) {
      const shock = returns[t] - mu;
      const square = shock * shock;
      const today = variances[t];
      const level = trends[t];
      const precision = 1 / today;
      total += square * precision;
      byMu += shock * (precision - 2 * (phi * byTrend + alpha * byVariance));
      byOmega += byTrend;
      byAlpha += byVariance * (square - level);
      byBeta += byVariance * (today - level);
      byRho += byTrend * level;
      byPhi += byTrend * (square - today);
      const throughTomorrow = rho * byTrend - (alpha + beta) * byVariance;
      byVariance = 0.5 * (square * precision - 1) * precision + beta * byVariance - phi * byTrend;
      byTrend = byVariance + throughTomorrow;
    }
    return [-0.5 * (total + fastLog(product)), byTrend * values[0], byMu, byOmega, byAlpha, byBeta, byRho, byPhi];
  },
);
