import { createHash } from 'node:crypto';
import seedrandom from 'seedrandom';
import { fastLog } from './elementary.js';

export type StreamKey = readonly (string | number)[];

/**
 * Random numbers that depend on their key alone, such as (seed, study, cell, replication).
 * The key is hashed as JSON, so [1, 11] and [11, 1] are as unrelated as any other two.
 */
export class RandomStream {
  readonly key: StreamKey;
  readonly #generator: seedrandom.PRNG;
  #spareNormal = NaN;

  constructor(...key: StreamKey) {
    this.key = key;
    this.#generator = seedrandom.xor4096(createHash('sha256').update(JSON.stringify(key)).digest('base64'));
  }

  /** A stream of its own for one part of the work, whatever has been drawn from this one. */
  child(...key: StreamKey): RandomStream {
    return new RandomStream(...this.key, ...key);
  }

  /** Uniform on (0, 1), never an end point. */
  uniform(): number {
    return (this.#generator.int32() + 2147483648.5) / 4294967296;
  }

  /** Uniform on 0 to count − 1. */
  index(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Marsaglia's polar method. */
  normal(): number {
    const spare = this.#spareNormal;
    if (!Number.isNaN(spare)) {
      this.#spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radius = x * x + y * y;
      if (radius >= 1) continue;
      const scale = Math.sqrt((-2 * fastLog(radius)) / radius);
      this.#spareNormal = y * scale;
      return x * scale;
    }
  }

  /** Gamma with unit scale (Marsaglia and Tsang 2000). */
  gamma(shape: number): number {
    if (shape < 1) return this.gamma(shape + 1) * this.uniform() ** (1 / shape);
    const center = shape - 1 / 3;
    for (;;) {
      const z = this.normal();
      const root = 1 + z / Math.sqrt(9 * center);
      const cube = root * root * root;
      if (cube <= 0) continue;
      const height = this.uniform();
      const square = z * z;
      const surelyBelow = height < 1 - 0.0331 * square * square;
      if (surelyBelow || fastLog(height) < 0.5 * square + center * (1 - cube + fastLog(cube))) return center * cube;
    }
  }

  /** Gamma with mean 1 and the given standard deviation: a positive multiplicative error. */
  unitGamma(standardDeviation: number): number {
    const variance = standardDeviation * standardDeviation;
    return variance * this.gamma(1 / variance);
  }
}
