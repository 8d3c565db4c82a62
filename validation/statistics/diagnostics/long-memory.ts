import { requireInteger } from '../../../models/input-error.js';
import { minimizeScalar } from '../../../models/numerics/calculus.js';
import { Convolution, fftFor } from '../../../models/numerics/convolution.js';
import { mean } from '../../../models/numerics/statistics.js';
import { columns, tabulate } from '../../../models/numerics/vectors.js';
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

/**
 * Gives the periodogram, up to a constant, of any series of this length at its first Fourier frequencies. With
 * jt = (j² + t² − (j − t)²) / 2 the Fourier sums are a convolution (Bluestein 1970), so any length takes n log n.
 */
function periodogramFor(days: number, count: number): (values: Float64Array) => Float64Array {
  const fft = fftFor(days + count);
  const [chirp, kernel, weighted] = columns(3, 2 * fft.size);
  for (let t = 0; t < days; t++) {
    const angle = (Math.PI * ((t * t) % (2 * days))) / days;
    chirp.set([Math.cos(angle), Math.sin(angle)], 2 * t);
    if (t <= count) kernel.set(chirp.subarray(2 * t, 2 * t + 2), 2 * t);
  }
  for (let t = 1; t < days - 1; t++) kernel.set(chirp.subarray(2 * t, 2 * t + 2), 2 * (fft.size - t));
  const convolution = new Convolution(fft).withKernel(kernel);
  return (values) => {
    for (let t = 0; t < days; t++) {
      weighted[2 * t] = values[t] * chirp[2 * t];
      weighted[2 * t + 1] = -values[t] * chirp[2 * t + 1];
    }
    const sums = convolution.of(weighted);
    return tabulate(count, (index) => sums[2 * index + 2] ** 2 + sums[2 * index + 3] ** 2);
  };
}

/** Gives (1 − L)ᵈ x for any d, with x zero before the sample. */
function fractionalDifferencer(values: Float64Array): (d: number) => Float64Array {
  const fft = fftFor(2 * values.length);
  const padded = new Float64Array(2 * fft.size);
  values.forEach((value, t) => (padded[2 * t] = value));
  const convolution = new Convolution(fft).withKernel(padded);
  return (d) => {
    padded[0] = 1;
    for (let lag = 1; lag < values.length; lag++) padded[2 * lag] = (padded[2 * lag - 2] * (lag - 1 - d)) / lag;
    const result = convolution.of(padded);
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
