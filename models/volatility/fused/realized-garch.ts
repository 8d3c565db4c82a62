import { fastExp } from '../../numerics/elementary.js';
import { LOG_TWO_PI } from '../../numerics/special.js';
import { columns, dot } from '../../numerics/vectors.js';
import type { LinearRecursion } from '../linear-recursion.js';
import type { Recursion } from '../model.js';
import { ABOVE_SUBNORMAL, fusedScore } from './fused-score.js';

/**
 * Realized GARCH with one lagged variance, given `state`, the log variances at the same parameters. `adjoint` takes
 * ∂l / ∂log hₜ through all later days, whose product with each regressor is the derivative by its coefficient. Day by
 * day it gives the derivatives by μ and the measure's parameters, and in the place of the start's, ∂lₜ / ∂log hₜ.
 */
const givenState = fusedScore(
  ['mu', 'omega', 'beta', 'xi', 'phi', 'tau1', 'tau2', 'sigmaU'],
  (values, returns, [logMeasure, state, adjoint], daily) => {
    const [ofState, ofMu, , , ofXi, ofPhi, ofTau1, ofTau2, ofSigma] = daily;
    const byDay = ofState.length > 0;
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
      const own = pull * phi - 0.5 - 0.5 * z * byZ;
      adjoint[t] = later = beta * later + own;
      if (byDay) {
        ofState[t] = own;
        ofMu[t] = -byZ * inverse;
        ofXi[t] = pull;
        ofPhi[t] = pull * logVariance;
        ofTau1[t] = pull * z;
        ofTau2[t] = pull * (z * z - 1);
        ofSigma[t] = (error * pull - 1) / sigmaU;
      }
    }
    const measurePart = -0.5 * squares - days * (0.5 * LOG_TWO_PI + Math.log(sigmaU));
    const logLikelihood = measurePart - 0.5 * (total + days * LOG_TWO_PI);
    const bySigma = (squares - days) / sigmaU;
    return [logLikelihood, later, byMu, byOmega, byBeta, byXi, byPhi, byTau1, byTau2, bySigma, measurePart];
  },
);

/** The daily scores of a coefficient: `byState` times the state's derivative, which is its regressor carried forward by β. */
function fillScores(scores: Float64Array, regressor: Float64Array, byState: Float64Array, beta: number): void {
  let effect = 0;
  scores[0] = 0;
  for (let t = 1; t < scores.length; t++) scores[t] = byState[t] * (effect = beta * effect + regressor[t]);
}

function decay(scores: Float64Array, beta: number): void {
  let effect = 1;
  for (let t = 1; t < scores.length; t++) scores[t] *= effect = beta * effect + ABOVE_SUBNORMAL;
}

export function realizedGarchScore(
  linear: LinearRecursion,
  logMeasure: Float64Array,
  gammas: readonly string[],
): Recursion['gaussianScore'] {
  const [adjoint, ...ofGammas] = columns(1 + gammas.length, logMeasure.length);
  return (input) => {
    linear.run(input);
    const score = givenState(input, [logMeasure, linear.state, adjoint]);
    const { gradient, daily } = score;
    for (const name of gammas) gradient[name] = dot(adjoint, linear.direct[name], 1);
    if (!daily) return score;
    const { beta } = input.parameters;
    gammas.forEach((name, index) => (daily[name] = ofGammas[index]));
    for (const name in linear.direct) fillScores(daily[name], linear.direct[name], daily.logH0, beta);
    decay(daily.logH0, beta);
    return score;
  };
}
