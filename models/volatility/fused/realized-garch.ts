import { fastExp } from '../../numerics/elementary.js';
import { LOG_TWO_PI } from '../../numerics/special.js';
import { fusedScore } from './fused-score.js';

/**
 * Realized GARCH with one lagged variance, given `state`, the log variances at the same parameters. `adjoint` takes
 * ∂l / ∂log hₜ through all later days, whose product with each regressor is the derivative by its coefficient.
 */
export const realizedGarchScore = fusedScore(
  ['mu', 'omega', 'beta', 'xi', 'phi', 'tau1', 'tau2', 'sigmaU'],
  (values, returns, [logMeasure, state, adjoint]) => {
    const mu = values[2];
    const beta = values[4];
    const xi = values[5];
    const phi = values[6];
    const tau1 = values[7];
    const tau2 = values[8];
    const sigmaU = values[9];
    const days = returns.length;
    const precision = 1 / (sigmaU * sigmaU);
    let byMu = 0;
    let byOmega = 0;
    let byBeta = 0;
    let byXi = 0;
    let byPhi = 0;
    let byTau1 = 0;
    let byTau2 = 0;
    let total = 0;
    let squares = 0;
    let later = 0;
    for (let t = days - 1; t >= 0; t--) {
      const logVariance = state[t];
      const inverse = fastExp(-0.5 * logVariance);
      const z = (returns[t] - mu) * inverse;
      const error = logMeasure[t] - xi - phi * logVariance - tau1 * z - tau2 * (z * z - 1);
      const pull = error * precision;
      const byZ = pull * (tau1 + 2 * tau2 * z) - z;
      total += logVariance + z * z;
      squares += error * pull;
      byMu -= byZ * inverse;
      byOmega += later;
      byBeta += later * logVariance;
      byXi += pull;
      byPhi += pull * logVariance;
      byTau1 += pull * z;
      byTau2 += pull * (z * z - 1);
      adjoint[t] = later = beta * later + (pull * phi - 0.5 - 0.5 * z * byZ);
    }
    const logLikelihood = -0.5 * (total + squares) - days * (LOG_TWO_PI + Math.log(sigmaU));
    return [logLikelihood, later, byMu, byOmega, byBeta, byXi, byPhi, byTau1, byTau2, (squares - days) / sigmaU];
  },
);
