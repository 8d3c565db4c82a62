import FFT from 'fft.js';
import { requireInteger } from '../../../models/input-error.js';
import { minimizeScalar } from '../../../models/numerics/calculus.js';
import { mean } from '../../../models/numerics/statistics.js';
import { tabulate } from '../../../models/numerics/vectors.js';
import { checkedValues } from './describe.js';

export interface MemoryEstimate {
  /** The order of fractional integration. The series is stationary below ½. */
  readonly d: number;
  /** 1 / (2 √m) */
  readonly standardError: number;
  readonly frequencies: number;
}

export interface MemorySettings {
  /** m, the number of Fourier frequencies used. Default ⌊n^0.65⌋. */
  readonly frequencies?: number;
}

/** Gives the periodogram, up to a constant, of any series of this length at its first Fourier frequencies. */
function periodogramFor(days: number, count: number): (values: Float64Array) => Float64Array {
  const cosines = tabulate(days, (step) => Math.cos((2 * Math.PI * step) / days));
  const sines = tabulate(days, (step) => Math.sin((2 * Math.PI * step) / days));
  return (values) =>
    tabulate(count, (index) => {
      let real = 0;
      let imaginary = 0;
      for (let t = 0, phase = 0; t < days; t++) {
        real += values[t] * cosines[phase];
        imaginary += values[t] * sines[phase];
        phase += index + 1;
        if (phase >= days) phase -= days;
      }
      return real * real + imaginary * imaginary;
    });
}

/** Gives (1 − L)ᵈ x for any d, with x zero before the sample, as a convolution by FFT. */
function fractionalDifferencer(values: Float64Array): (d: number) => Float64Array {
  const fft = new FFT(2 ** Math.ceil(Math.log2(2 * values.length)));
  const [padded, data, weights, result] = Array.from({ length: 4 }, () => new Float64Array(2 * fft.size));
  values.forEach((value, t) => (padded[2 * t] = value));
  fft.transform(data, padded);
  return (d) => {
    padded[0] = 1;
    for (let lag = 1; lag < values.length; lag++) padded[2 * lag] = (padded[2 * lag - 2] * (lag - 1 - d)) / lag;
    fft.transform(weights, padded);
    for (let at = 0; at < weights.length; at += 2) {
      const real = weights[at];
      weights[at] = real * data[at] - weights[at + 1] * data[at + 1];
      weights[at + 1] = real * data[at + 1] + weights[at + 1] * data[at];
    }
    fft.inverseTransform(result, weights);
    return tabulate(values.length, (t) => result[2 * t]);
  };
}

type Spectrum = (
  values: Float64Array,
  periodogram: (values: Float64Array) => Float64Array,
) => (d: number) => Float64Array;

/** Minimises log mean(spectrum(d)) − 2d mean(log j) over d from −½ to 2. */
function whittle(input: ArrayLike<number>, settings: MemorySettings, spectrum: Spectrum): MemoryEstimate {
  const values = checkedValues(input, 50);
  const { frequencies = Math.floor(values.length ** 0.65) } = settings;
  requireInteger('the number of frequencies', frequencies, 2, Math.floor(values.length / 2));
  const whitened = spectrum(values, periodogramFor(values.length, frequencies));
  const meanLogFrequency = mean(tabulate(frequencies, (index) => Math.log(index + 1)));
  const d = minimizeScalar((trial) => Math.log(mean(whitened(trial))) - 2 * trial * meanLogFrequency, -0.5, 2, 6);
  return { d, standardError: 0.5 / Math.sqrt(frequencies), frequencies };
}

/** Robinson's (1995) local Whittle estimator. Asymptotically normal for d below ¾. */
export function localWhittle(values: ArrayLike<number>, settings: MemorySettings = {}): MemoryEstimate {
  return whittle(values, settings, (series, periodogram) => {
    const ordinates = periodogram(series);
    return (d) => ordinates.map((ordinate, index) => ordinate * (index + 1) ** (2 * d));
  });
}

/**
 * Shimotsu and Phillips's (2005) exact local Whittle estimator, valid for any d. The unknown level is estimated by the
 * sample mean (default, right for d below 1) or by the first value (right for d above ½), as in Shimotsu (2010).
 */
export function exactLocalWhittle(
  values: ArrayLike<number>,
  settings: MemorySettings & { readonly level?: 'mean' | 'first' | 'zero' } = {},
): MemoryEstimate {
  return whittle(values, settings, (series, periodogram) => {
    const level = { mean: mean(series), first: series[0], zero: 0 }[settings.level ?? 'mean'];
    const difference = fractionalDifferencer(series.map((value) => value - level));
    const lowest = (2 * Math.PI) / series.length;
    return (d) => periodogram(difference(d)).map((ordinate) => ordinate * lowest ** (-2 * d));
  });
}
