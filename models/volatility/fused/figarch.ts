/**
 * FIGARCH's Gaussian likelihood and its gradient, in four transforms where the plain recursion takes eight. The derivative
 * by each weight is the correlation of ∂l/∂hₜ with the squared shocks, and that by each squared shock is its correlation
 * with the weights. Complex sequences have their real and imaginary parts interleaved.
 */
import type FFT from 'fft.js';
import { fastLog } from '../../numerics/elementary.js';
import { LOG_TWO_PI } from '../../numerics/special.js';
import { columns, dot } from '../../numerics/vectors.js';
import { addPresample, FIGARCH_LAGS, fillWeights } from '../figarch-weights.js';
import type { Recursion } from '../model.js';

/** x + iw, with the squared shocks x in units of the start variance, so that neither part drowns the other. */
function pack(pair: Float64Array, returns: Float64Array, weights: Float64Array, mu: number, precision: number): void {
  for (let t = 0; t < returns.length; t++) pair[2 * t] = (returns[t] - mu) * (returns[t] - mu) * precision;
  for (let lag = 1; lag <= FIGARCH_LAGS; lag++) pair[2 * lag + 1] = weights[lag];
}

/** a × b, or with `sign` −1, a × conj(b). */
function multiply(product: Float64Array, a: Float64Array, b: Float64Array, sign: number): void {
  for (let at = 0; at < product.length; at += 2) {
    const imaginary = sign * b[at + 1];
    product[at] = a[at] * b[at] - a[at + 1] * imaginary;
    product[at + 1] = a[at + 1] * b[at] + a[at] * imaginary;
  }
}

/** (x + iw) ∗ (x + iw) has the imaginary part 2 x ∗ w. */
function fillState(state: Float64Array, sums: Float64Array, level: number): void {
  for (let t = 0; t < state.length; t++) state[t] = level + 0.5 * sums[2 * t + 1];
}

/** Returns Σ log h + x / h, and writes each ∂l/∂hₜ. */
function fillPulls(pulls: Float64Array, pair: Float64Array, state: Float64Array): number {
  let total = 0;
  for (let t = 0; t < state.length; t++) {
    const inverse = 1 / state[t];
    total += fastLog(state[t]) + pair[2 * t] * inverse;
    pulls[2 * t] = 0.5 * (pair[2 * t] * inverse - 1) * inverse;
  }
  return total;
}

function slopeByMean(returns: Float64Array, state: Float64Array, sums: Float64Array, mu: number): number {
  let slope = 0;
  for (let t = 0; t < returns.length; t++) slope += (returns[t] - mu) * (1 / state[t] + 2 * sums[2 * t + 1]);
  return slope;
}

/** Writes the derivative by each weight, and returns that by the log of the squared shocks before the sample. */
function fillByWeight(byWeight: Float64Array, weights: Float64Array, sums: Float64Array, pulls: Float64Array): number {
  let early = 0;
  let byStart = 0;
  for (let lag = 1; lag <= FIGARCH_LAGS; lag++) {
    early += pulls[2 * lag - 2];
    byWeight[lag] = sums[2 * lag] + early;
    byStart += weights[lag] * early;
  }
  return byStart;
}

export function figarchScore(days: number, fft: FFT): Recursion['gaussianScore'] {
  const [pair, both, product, sums, pulls] = columns(5, 2 * fft.size);
  const [byWeight, ...kernels] = columns(5, FIGARCH_LAGS + 1);
  const [weights, ...slopes] = kernels;
  const state = new Float64Array(days);
  return ({ parameters, returns, startVariance }) => {
    const { mu = 0, omega, beta } = parameters;
    fillWeights(parameters, kernels);
    pack(pair, returns, weights, mu, 1 / startVariance);
    fft.transform(both, pair);
    multiply(product, both, both, 1);
    fft.inverseTransform(sums, product);
    fillState(state, sums, omega / (1 - beta) / startVariance);
    addPresample(state, weights, 1);
    state[0] = 1;
    const total = days * (LOG_TWO_PI + Math.log(startVariance)) + fillPulls(pulls, pair, state);
    const byFirst = pulls[0];
    pulls[0] = 0;
    fft.transform(sums, pulls);
    const byOmega = sums[0] / (1 - beta) / startVariance;
    // The real part becomes Σ pull[t] x[t − lag], and minus the imaginary part Σ pull[t + lag] w[lag].
    multiply(product, sums, both, -1);
    fft.inverseTransform(sums, product);
    const byStart = byFirst + fillByWeight(byWeight, weights, sums, pulls);
    const [phi, d, byBeta] = slopes.map((slope) => dot(slope, byWeight));
    const byMu = slopeByMean(returns, state, sums, mu) / startVariance;
    const gradient = { mu: byMu, omega: byOmega, phi, d, beta: byBeta + (byOmega * omega) / (1 - beta) };
    return { logLikelihood: -0.5 * total, byStart, gradient };
  };
}
