import FFT from 'fft.js';
import { columns } from './vectors.js';

const transforms = new Map<number, FFT>();

/** A transform of at least this many points. */
export function fftFor(length: number): FFT {
  const size = 2 ** Math.ceil(Math.log2(Math.max(2, length)));
  const fft = transforms.get(size) ?? new FFT(size);
  if (size <= 2 ** 14) transforms.set(size, fft);
  return fft;
}

/**
 * Writes the real sequence with this half of a spectrum, plus `shift`. Re − Im of a spectrum is the Hartley transform, which
 * is its own inverse (Bracewell 1983), so a real forward transform does it.
 */
export function realInverse(fft: FFT, half: Float64Array, into: Float64Array, scratch: Float64Array, shift = 0): void {
  fillHartley(into, half, 1 / fft.size, 0);
  fft.realTransform(scratch, into);
  fillHartley(into, scratch, 1, shift);
}

function fillHartley(into: Float64Array, half: Float64Array, factor: number, shift: number): void {
  const size = into.length;
  into[0] = half[0] * factor + shift;
  for (let index = 1; 2 * index <= size; index++) {
    const real = half[2 * index] * factor + shift;
    const imaginary = half[2 * index + 1] * factor;
    into[size - index] = real + imaginary;
    into[index] = real - imaginary;
  }
}

/** Circular convolution of complex sequences, with real and imaginary parts interleaved. */
export class Convolution {
  readonly #fft: FFT;
  readonly #kernel: Float64Array;
  readonly #spectrum: Float64Array;
  readonly #result: Float64Array;

  constructor(fft: FFT) {
    this.#fft = fft;
    [this.#kernel, this.#spectrum, this.#result] = columns(3, 2 * fft.size);
  }

  withKernel(kernel: Float64Array): this {
    this.#fft.transform(this.#kernel, kernel);
    return this;
  }

  /** The result lasts until the next call. */
  of(values: Float64Array): Float64Array {
    const [spectrum, kernel] = [this.#spectrum, this.#kernel];
    this.#fft.transform(spectrum, values);
    for (let at = 0; at < spectrum.length; at += 2) {
      const real = spectrum[at];
      spectrum[at] = real * kernel[at] - spectrum[at + 1] * kernel[at + 1];
      spectrum[at + 1] = real * kernel[at + 1] + spectrum[at + 1] * kernel[at];
    }
    this.#fft.inverseTransform(this.#result, spectrum);
    return this.#result;
  }
}
