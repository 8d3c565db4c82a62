import type FFT from 'fft.js';
import { fastLog } from '../numerics/elementary.js';
import { LOG_TWO_PI } from '../numerics/special.js';
import { Convolution, fftFor } from '../numerics/convolution.js';
import { columns, dot } from '../numerics/vectors.js';
import type { Parameters } from '../parameters.js';
import type { ModelOptions, Recursion, VolatilityModel } from './model.js';

/** Where the weights are cut off, as in Baillie, Bollerslev and Mikkelsen (1996). */
export const FIGARCH_LAGS = 1000;

/** λ₀ = 0 to λ₁₀₀₀ of λ(L) = 1 − (1 − φL)(1 − L)ᵈ / (1 − βL), and their derivatives by φ, d and β. */
function fillWeights({ phi, d, beta }: Parameters, out: readonly Float64Array[]): void {
  const [weights, byPhi, byD, byBeta] = out;
  let [binomial, binomialByD, weight] = [1, 0, -1];
  for (let lag = 1; lag <= FIGARCH_LAGS; lag++) {
    const ratio = (lag - 1 - d) / lag;
    const [next, nextByD] = [binomial * ratio, binomialByD * ratio - binomial / lag];
    byBeta[lag] = beta * byBeta[lag - 1] + weight;
    byPhi[lag] = beta * byPhi[lag - 1] + binomial;
    byD[lag] = beta * byD[lag - 1] - nextByD + phi * binomialByD;
    weights[lag] = weight = beta * weight - next + phi * binomial;
    binomial = next;
    binomialByD = nextByD;
  }
}

/** Adds the days before the sample, whose squared shocks are `start`. */
function addPresample(target: Float64Array, weights: Float64Array, start: number): void {
  let later = 0;
  for (let lag = FIGARCH_LAGS; lag >= 1; lag--) {
    later += weights[lag];
    if (lag <= target.length) target[lag - 1] += start * later;
  }
}

/** An FFT errs by a share of the largest value, so sums over a range of variances wider than this are taken one by one. */
const WIDEST_RANGE = 1e5;

/**
 * The Gaussian likelihood and its gradient, in four transforms where `run` takes eight. The derivative by each weight is
 * the correlation of ∂l/∂hₜ with the squared shocks, and that by each squared shock is its correlation with the weights.
 */
function figarchScore(days: number, fft: FFT): Recursion['gaussianScore'] {
  const [pair, both, product, sums, pulls] = columns(5, 2 * fft.size);
  const kernels = columns(4, FIGARCH_LAGS + 1);
  const [state, byWeight] = [new Float64Array(days), new Float64Array(FIGARCH_LAGS + 1)];
  const { size } = fft;
  return ({ parameters, returns, startVariance }) => {
    const { mu = 0, omega, beta } = parameters;
    const [weights, ...slopes] = kernels;
    fillWeights(parameters, kernels);
    // In units of the start variance, so that neither part of the pair drowns the other.
    for (let t = 0; t < days; t++) pair[2 * t] = (returns[t] - mu) ** 2 / startVariance;
    for (let lag = 1; lag <= FIGARCH_LAGS; lag++) pair[2 * lag + 1] = weights[lag];
    fft.transform(both, pair);
    // (x + iw) ∗ (x + iw) has the imaginary part 2 x ∗ w.
    for (let at = 0; at < 2 * size; at += 2) {
      product[at] = both[at] * both[at] - both[at + 1] * both[at + 1];
      product[at + 1] = 2 * both[at] * both[at + 1];
    }
    fft.inverseTransform(sums, product);
    for (let t = 0; t < days; t++) state[t] = omega / (1 - beta) / startVariance + sums[2 * t + 1] / 2;
    addPresample(state, weights, 1);
    state[0] = 1;
    let [total, byMu, byLevel, byStart, early] = [days * (LOG_TWO_PI + Math.log(startVariance)), 0, 0, 0, 0];
    for (let t = 0; t < days; t++) {
      const ratio = pair[2 * t] / state[t];
      total += fastLog(state[t]) + ratio;
      byMu += (returns[t] - mu) / state[t];
      byLevel += pulls[2 * t] = t === 0 ? 0 : (0.5 * (ratio - 1)) / state[t];
    }
    fft.transform(sums, pulls);
    // The real part becomes Σ pull[t] x[t − lag], and minus the imaginary part Σ pull[t + lag] w[lag].
    for (let at = 0; at < 2 * size; at += 2) {
      product[at] = sums[at] * both[at] + sums[at + 1] * both[at + 1];
      product[at + 1] = sums[at + 1] * both[at] - sums[at] * both[at + 1];
    }
    fft.inverseTransform(sums, product);
    for (let t = 0; t < days; t++) byMu += 2 * (returns[t] - mu) * sums[2 * t + 1];
    for (let lag = 1; lag <= FIGARCH_LAGS; lag++) {
      early += pulls[2 * lag - 2];
      byWeight[lag] = sums[2 * lag] + early;
      byStart += weights[lag] * early;
    }
    const [phi, d, byBeta] = slopes.map((slope) => dot(slope, byWeight));
    const byOmega = byLevel / (1 - beta) / startVariance;
    return {
      logLikelihood: -0.5 * total,
      byStart: byStart + 0.5 * (pair[0] - 1),
      gradient: { mu: byMu / startVariance, omega: byOmega, phi, d, beta: byBeta + (byOmega * omega) / (1 - beta) },
    };
  };
}

/** Two real convolutions at once, as the real and the imaginary part of one. */
function figarchRecursion(days: number): Recursion {
  const fft = fftFor(days + FIGARCH_LAGS + 1);
  const withData = new Convolution(fft);
  const [data, packed] = columns(2, 2 * fft.size);
  const kernels = columns(4, FIGARCH_LAGS + 1);
  const [state, phi, d, beta, omega, spare, backward] = columns(7, days + 1);
  const direct: Record<string, Float64Array> = { omega, phi, d, beta };
  const byStart = new Float64Array(Math.min(days, FIGARCH_LAGS));
  function convolve(
    first: Float64Array,
    second: Float64Array,
    intoFirst: Float64Array,
    intoSecond: Float64Array,
  ): void {
    for (let lag = 1; lag <= FIGARCH_LAGS; lag++) {
      packed[2 * lag] = first[lag];
      packed[2 * lag + 1] = second[lag];
    }
    const sums = withData.of(packed);
    for (let t = 0; t <= days; t++) {
      intoFirst[t] = sums[2 * t];
      intoSecond[t] = sums[2 * t + 1];
    }
  }
  const sumAt = (t: number): number =>
    dot(backward.subarray(days - t, Math.min(days, days - t + FIGARCH_LAGS)), kernels[0].subarray(1));
  return {
    state,
    direct,
    carry: [],
    byShock: [],
    byStart,
    hasHiddenState: true,
    runPlainly({ parameters, shocks, startVariance }) {
      fillWeights(parameters, kernels);
      for (let t = 0; t < days; t++) backward[days - 1 - t] = shocks[t] * shocks[t];
      for (let t = 0; t <= days; t++) state[t] = parameters.omega / (1 - parameters.beta) + sumAt(t);
      addPresample(state, kernels[0], startVariance);
      state[0] = startVariance;
    },
    gaussianScore: figarchScore(days, fft),
    run({ parameters, shocks, shockSlopes, startVariance }) {
      const [weights, byPhi, byD, byBeta] = kernels;
      fillWeights(parameters, kernels);
      let largest = 0;
      for (let t = 0; t < days; t++)
        largest = Math.max(largest, (backward[days - 1 - t] = data[2 * t] = shocks[t] * shocks[t]));
      withData.withKernel(data);
      convolve(weights, byPhi, state, phi);
      convolve(byD, byBeta, d, beta);
      const level = 1 / (1 - parameters.beta);
      omega.fill(level);
      for (let t = 0; t <= days; t++) {
        if (state[t] + parameters.omega * level < largest / WIDEST_RANGE) state[t] = sumAt(t);
        state[t] += parameters.omega * level;
        beta[t] += parameters.omega * level * level;
      }
      [state, phi, d, beta].forEach((target, index) => addPresample(target, kernels[index], startVariance));
      addPresample(byStart.fill(0), weights, startVariance);
      state[0] = startVariance;
      for (const name in shockSlopes) {
        for (let t = 0; t < days; t++) data[2 * t] = 2 * shocks[t] * shockSlopes[name][t];
        withData.withKernel(data);
        convolve(weights, weights, (direct[name] ??= new Float64Array(days + 1)), spare);
      }
    },
  };
}

/**
 * hₜ = ω / (1 − β) + [1 − (1 − φL)(1 − L)ᵈ / (1 − βL)] ε²ₜ (Baillie, Bollerslev and Mikkelsen 1996). The constraints keep
 * every weight positive (Bollerslev and Mikkelsen 1996, footnote 7, in its simple sufficient form).
 */
export function figarch({ distribution = 'normal' }: ModelOptions = {}): VolatilityModel {
  const starts = [
    [0.15, 0.45, 0.5],
    [0.1, 0.1, 0.05],
    [0.02, 0.9, 0.85],
  ];
  return {
    kind: 'volatility',
    id: 'figarch',
    title: 'FIGARCH(1,d,1)',
    link: 'variance',
    distribution,
    usesMeasure: false,
    presample: { usual: 0, least: 0 },
    memory: FIGARCH_LAGS,
    stationary: false,
    constraints: [
      { name: 'phi ≤ (1 − d) / 2', slack: ({ phi, d }) => (1 - d) / 2 - phi },
      { name: 'beta ≤ d + phi', slack: ({ phi, d, beta }) => d + phi - beta },
    ],
    parameters: ({ variance }) => [
      { name: 'omega', lower: 1e-12 * variance },
      { name: 'phi', lower: 0 },
      { name: 'd', lower: 0, upper: 1 },
      { name: 'beta', lower: 0, upper: 1 - 1e-6 },
    ],
    // The cut-off leaves weights that sum to about 1 − 1000^(−d).
    typicalVariance: ({ omega, d }) => omega * FIGARCH_LAGS ** Math.min(d, 0.5),
    startingValues: ({ variance }) =>
      starts.map(([phi, d, beta]) => ({ omega: variance * FIGARCH_LAGS ** -Math.min(d, 0.5), phi, d, beta })),
    recursion: (series, presample) => figarchRecursion(series.returns.length - presample),
    dynamics(parameters) {
      const kernels = columns(4, FIGARCH_LAGS + 1);
      fillWeights(parameters, kernels);
      const movingAverage = [...kernels[0]];
      return {
        intercept: parameters.omega / (1 - parameters.beta),
        autoregressive: movingAverage.slice(1),
        factors: [[1]],
        movingAverage,
        news: (z) => z * z - 1,
        growth: 2,
      };
    },
    rescale: ({ omega }, ratio) => ({ omega: omega * ratio }),
  };
}
