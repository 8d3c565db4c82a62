import { fastExp } from '../../numerics/elementary.js';
import { LOG_TWO_PI } from '../../numerics/special.js';
import { fusedScore } from './fused-score.js';

/** It needs the log measure and two arrays of scratch. `later` is ∂l / ∂log hₜ₊₁, through all later days. */
export const realizedEgarchScore = fusedScore(
  ['mu', 'omega', 'beta', 'gamma', 'tau1', 'tau2', 'xi', 'phi', 'delta1', 'delta2', 'sigmaU'],
  (values, returns, [logMeasure, state, inverses]) => {
    const startVariance = values[0];
    const mu = values[2];
    const omega = values[3];
    const beta = values[4];
    const gamma = values[5];
    const tau1 = values[6];
    const tau2 = values[7];
    const xi = values[8];
    const phi = values[9];
    const delta1 = values[10];
    const delta2 = values[11];
    const sigmaU = values[12];
    const days = returns.length;
    // With u written out, the step is a quadratic in z.
    const [carry, linear, quadratic] = [beta - gamma * phi, tau1 - gamma * delta1, tau2 - gamma * delta2];
    let logVariance = Math.log(startVariance);
    for (let t = 0; t < days; t++) {
      state[t] = logVariance;
      const z = (returns[t] - mu) * (inverses[t] = fastExp(-0.5 * logVariance));
      logVariance =
        omega - quadratic + gamma * (logMeasure[t] - xi) + carry * logVariance + z * (linear + quadratic * z);
    }
    const precision = 1 / (sigmaU * sigmaU);
    let byMu = 0;
    let byOmega = 0;
    let byBeta = 0;
    let byGamma = 0;
    let byTau1 = 0;
    let byTau2 = 0;
    let byXi = 0;
    let byPhi = 0;
    let byDelta1 = 0;
    let byDelta2 = 0;
    let total = 0;
    let squares = 0;
    let later = 0;
    for (let t = days - 1; t >= 0; t--) {
      const today = state[t];
      const z = (returns[t] - mu) * inverses[t];
      const square = z * z - 1;
      const error = logMeasure[t] - xi - phi * today - delta1 * z - delta2 * square;
      const pull = error * precision - gamma * later;
      const byZ = later * (tau1 + 2 * tau2 * z) + pull * (delta1 + 2 * delta2 * z) - z;
      total += today + z * z;
      squares += error * error * precision;
      byMu -= byZ * inverses[t];
      byOmega += later;
      byBeta += later * today;
      byGamma += later * error;
      byTau1 += later * z;
      byTau2 += later * square;
      byXi += pull;
      byPhi += pull * today;
      byDelta1 += pull * z;
      byDelta2 += pull * square;
      later = beta * later + pull * phi - 0.5 - 0.5 * z * byZ;
    }
    const logLikelihood = -0.5 * (total + squares) - days * (LOG_TWO_PI + Math.log(sigmaU));
    const bySigma = (squares - days) / sigmaU;
    return [
      logLikelihood,
      later,
      byMu,
      byOmega,
      byBeta,
      byGamma,
      byTau1,
      byTau2,
      byXi,
      byPhi,
      byDelta1,
      byDelta2,
      bySigma,
    ];
  },
);
