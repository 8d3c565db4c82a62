/**
 * The first-order models under normal shocks and a constant mean, each with its gradient in one loop that stores next to
 * nothing. They are several times faster than the general likelihood, which still judges whether a fit has converged.
 *
 * Each loop has a function of its own, which takes and gives typed arrays alone. Were it to touch an object, V8 would
 * drop its optimised code whenever that object's shape changed, for a version that boxes each sum on each day.
 */
import { fastExp } from '../numerics/fast-exp.js';
import { LOG_TWO_PI } from '../numerics/special.js';
import { dot } from '../numerics/vectors.js';
import { named } from '../parameters.js';
import type { GaussianInput, GaussianScore } from './model.js';

const FIRST_ORDER = ['mu', 'omega', 'alpha', 'gamma', 'beta'];
const REALIZED = ['mu', 'omega', 'beta', 'xi', 'phi', 'tau1', 'tau2', 'sigmaU'];

/** `loop` gives the log-likelihood, the derivative by the log start variance, and those by the names. */
function scoreFrom(
  names: readonly string[],
  { parameters }: GaussianInput,
  loop: (values: Float64Array) => number[],
): GaussianScore {
  const values = new Float64Array(names.map((name) => parameters[name] ?? 0));
  const [logLikelihood, byStart, ...slopes] = loop(values);
  return { logLikelihood, byStart, gradient: named(names, slopes) };
}

/** Each `…Effect` is the derivative of today's variance. */
function garchLoop(values: Float64Array, returns: Float64Array, startVariance: number, pinned: boolean): number[] {
  const [mu, omega, alpha, gamma, beta] = values;
  let omegaEffect = pinned ? 0 : 1;
  let startEffect = (pinned ? 1 : alpha + gamma / 2 + beta) * startVariance;
  let variance = omega * omegaEffect + startEffect;
  let muEffect = 0;
  let alphaEffect = omegaEffect * startVariance;
  let gammaEffect = alphaEffect / 2;
  let betaEffect = alphaEffect;
  let byMu = 0;
  let byOmega = 0;
  let byAlpha = 0;
  let byGamma = 0;
  let byBeta = 0;
  let byStart = 0;
  let total = returns.length * LOG_TWO_PI;
  let product = 1;
  for (let t = 0; t < returns.length; t++) {
    const shock = returns[t] - mu;
    const fall = 0.5 * (shock - Math.abs(shock));
    const precision = 1 / variance;
    const square = shock * shock * precision;
    const pull = 0.5 * (square - 1) * precision;
    total += square;
    product *= variance;
    if (product > 1e100 || product < 1e-100) {
      total += Math.log(product);
      product = 1;
    }
    byMu += pull * muEffect + shock * precision;
    byOmega += pull * omegaEffect;
    byAlpha += pull * alphaEffect;
    byGamma += pull * gammaEffect;
    byBeta += pull * betaEffect;
    byStart += pull * startEffect;
    muEffect = beta * muEffect - 2 * (alpha * shock + gamma * fall);
    omegaEffect = beta * omegaEffect + 1;
    alphaEffect = beta * alphaEffect + shock * shock;
    gammaEffect = beta * gammaEffect + fall * fall;
    betaEffect = beta * betaEffect + variance;
    startEffect *= beta;
    variance = beta * variance + (omega + alpha * shock * shock + gamma * fall * fall);
  }
  return [-0.5 * (total + Math.log(product)), byStart, byMu, byOmega, byAlpha, byGamma, byBeta];
}

/** GJR-GARCH(1,1), and so GARCH(1,1). */
export function garchScore(input: GaussianInput): GaussianScore {
  return scoreFrom(FIRST_ORDER, input, (values) => garchLoop(values, input.returns, input.startVariance, input.pinned));
}

/** Each `…Effect` is the derivative of today's log variance. */
function egarchLoop(values: Float64Array, returns: Float64Array, startVariance: number): number[] {
  const [mu, omega, alpha, gamma, beta] = values;
  const meanSize = Math.sqrt(2 / Math.PI);
  let logVariance = Math.log(startVariance);
  let muEffect = 0;
  let omegaEffect = 0;
  let alphaEffect = 0;
  let gammaEffect = 0;
  let betaEffect = 0;
  let startEffect = 1;
  let byMu = 0;
  let byOmega = 0;
  let byAlpha = 0;
  let byGamma = 0;
  let byBeta = 0;
  let byStart = 0;
  let total = returns.length * LOG_TWO_PI;
  for (let t = 0; t < returns.length; t++) {
    const shock = returns[t] - mu;
    const slope = gamma + alpha * (2 * Number(shock > 0) - 1);
    const inverse = fastExp(-0.5 * logVariance);
    const z = shock * inverse;
    const pull = 0.5 * (z * z - 1);
    const carry = beta - 0.5 * slope * z;
    total += logVariance + z * z;
    byMu += pull * muEffect + z * inverse;
    byOmega += pull * omegaEffect;
    byAlpha += pull * alphaEffect;
    byGamma += pull * gammaEffect;
    byBeta += pull * betaEffect;
    byStart += pull * startEffect;
    muEffect = carry * muEffect - slope * inverse;
    omegaEffect = carry * omegaEffect + 1;
    alphaEffect = carry * alphaEffect + Math.abs(z) - meanSize;
    gammaEffect = carry * gammaEffect + z;
    betaEffect = carry * betaEffect + logVariance;
    startEffect *= carry;
    logVariance = omega - alpha * meanSize + beta * logVariance + slope * z;
  }
  return [-0.5 * total, byStart, byMu, byOmega, byAlpha, byGamma, byBeta];
}

export function egarchScore(input: GaussianInput): GaussianScore {
  return scoreFrom(FIRST_ORDER, input, (values) => egarchLoop(values, input.returns, input.startVariance));
}

/** `adjoint` takes ∂l / ∂log hₜ, through all later days, from the last day back. */
function realizedLoop(
  values: Float64Array,
  returns: Float64Array,
  logMeasure: Float64Array,
  state: Float64Array,
  adjoint: Float64Array,
): number[] {
  const [mu, , beta, xi, phi, tau1, tau2, sigmaU] = values;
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
}

export interface RealizedArrays {
  readonly logMeasure: Float64Array;
  /** log hₜ, from a run at the same parameters. */
  readonly state: Float64Array;
  readonly regressors: Readonly<Record<string, Float64Array>>;
  readonly adjoint: Float64Array;
}

/** Realized GARCH with one lagged variance. */
export function realizedGarchScore(input: GaussianInput, arrays: RealizedArrays): GaussianScore {
  const { logMeasure, state, regressors, adjoint } = arrays;
  const score = scoreFrom(REALIZED, input, (values) => realizedLoop(values, input.returns, logMeasure, state, adjoint));
  for (const [name, regressor] of Object.entries(regressors)) score.gradient[name] = dot(adjoint, regressor, 1);
  return score;
}
