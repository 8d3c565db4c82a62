/**
 * FIGARCH's Gaussian likelihood and its gradient, in four real transforms where the plain recursion takes eight complex
 * ones. The derivative by each weight is the correlation of ∂l/∂hₜ with the squared shocks. Their spectrum is a quadratic
 * in μ, so it needs no transform, and the derivative by μ follows from Parseval's identity. A spectrum has its real and
 * imaginary parts interleaved, and only its first half is used.
 */
import type FFT from 'fft.js';
import { realInverse } from '../../numerics/convolution.js';
import { LOG_TWO_PI } from '../../numerics/special.js';
import { mean } from '../../numerics/statistics.js';
import { columns, dot, extremes, scaled, sumOfLogs } from '../../numerics/vectors.js';
import { addPresample, FIGARCH_LAGS, fillWeights } from '../figarch-weights.js';
import type { Recursion } from '../model.js';

/** The returns about their mean, and the spectra of their powers 0, 1 and 2. */
interface Powers {
  readonly returns: Float64Array;
  readonly center: number;
  readonly spectra: readonly Float64Array[];
}

function powersOf(returns: Float64Array, fft: FFT): Powers {
  const center = mean(returns);
  const deviations = scaled(returns, 1, -center);
  const [padded, spectra] = [new Float64Array(fft.size), columns(3, 2 * fft.size)];
  padded.fill(1, 0, returns.length);
  for (const spectrum of spectra) {
    fft.realTransform(spectrum, padded);
    for (let t = 0; t < returns.length; t++) padded[t] *= deviations[t];
  }
  return { returns, center, spectra };
}

/** The spectrum of the squared shocks, in units of the start variance. */
function fillSquares(squares: Float64Array, { spectra }: Powers, offset: number, precision: number): void {
  const [ones, first, second] = spectra;
  for (let at = 0; at < squares.length; at++)
    squares[at] = (second[at] - offset * (2 * first[at] - offset * ones[at])) * precision;
}

/** a × b, or with `sign` −1, a × conj(b). */
function multiply(product: Float64Array, a: Float64Array, b: Float64Array, sign: number): void {
  for (let at = 0; at < product.length; at += 2) {
    const imaginary = sign * b[at + 1];
    product[at] = a[at] * b[at] - a[at + 1] * imaginary;
    product[at + 1] = a[at + 1] * b[at] + a[at] * imaginary;
  }
}

/** Σₜ a[t] b[t] from half of each spectrum. */
function parseval(a: Float64Array, b: Float64Array): number {
  const size = a.length - 2;
  return (2 * dot(a, b) - a[0] * b[0] - a[size] * b[size]) / size;
}

/** Writes each ∂l/∂hₜ, and returns Σ ε² / h and Σ ε / h, for h in units of the start variance. */
function fillPulls(
  pulls: Float64Array,
  returns: Float64Array,
  state: Float64Array,
  mu: number,
  precision: number,
): number[] {
  let ratios = 0;
  let slope = 0;
  for (let t = 0; t < state.length; t++) {
    const inverse = 1 / state[t];
    const weighted = (returns[t] - mu) * precision * inverse;
    const ratio = (returns[t] - mu) * weighted;
    ratios += ratio;
    slope += weighted;
    pulls[t] = 0.5 * (ratio - 1) * inverse;
  }
  return [ratios, slope];
}

/** Writes the derivative by each weight, and returns that by the log of the squared shocks before the sample. */
function fillByWeight(byWeight: Float64Array, weights: Float64Array, sums: Float64Array, pulls: Float64Array): number {
  let early = 0;
  let byStart = 0;
  for (let lag = 1; lag <= FIGARCH_LAGS; lag++) {
    early += pulls[lag - 1];
    byWeight[lag] = sums[lag] + early;
    byStart += weights[lag] * early;
  }
  return byStart;
}

export function figarchScore(days: number, fft: FFT): Recursion['gaussianScore'] {
  const [ofWeights, ofPulls, scratch] = columns(3, 2 * fft.size);
  const [squares, product] = columns(2, fft.size + 2);
  const [padded, sums, pulls] = columns(3, fft.size);
  const [byWeight, ...kernels] = columns(5, FIGARCH_LAGS + 1);
  const [weights, ...slopes] = kernels;
  const state = sums.subarray(0, days);
  let powers: Powers | undefined;
  return ({ parameters, returns, startVariance }) => {
    const { mu = 0, omega, beta } = parameters;
    if (powers?.returns !== returns) powers = powersOf(returns, fft);
    const [offset, precision] = [mu - powers.center, 1 / startVariance];
    fillSquares(squares, powers, offset, precision);
    fillWeights(parameters, kernels);
    padded.set(weights);
    fft.realTransform(ofWeights, padded);
    multiply(product, ofWeights, squares, 1);
    realInverse(fft, product, sums, scratch, (omega / (1 - beta)) * precision);
    addPresample(state, weights, 1);
    state[0] = 1;
    if (!(extremes(state).least > 0)) state.fill(NaN);
    const [ratios, directByMu] = fillPulls(pulls, returns, state, mu, precision);
    const total = days * (LOG_TWO_PI + Math.log(startVariance)) + sumOfLogs(state, days) + ratios;
    const byFirst = pulls[0];
    pulls[0] = 0;
    fft.realTransform(ofPulls, pulls);
    const byOmega = (ofPulls[0] / (1 - beta)) * precision;
    multiply(product, ofPulls, ofWeights, -1);
    const [ones, first] = powers.spectra;
    const byMu = directByMu + 2 * precision * (offset * parseval(product, ones) - parseval(product, first));
    multiply(product, ofPulls, squares, -1);
    realInverse(fft, product, sums, scratch);
    const byStart = byFirst + fillByWeight(byWeight, weights, sums, pulls);
    const [phi, d, byBeta] = slopes.map((slope) => dot(slope, byWeight));
    const gradient = { mu: byMu, omega: byOmega, phi, d, beta: byBeta + (byOmega * omega) / (1 - beta) };
    return { logLikelihood: -0.5 * total, byStart, gradient };
  };
}
