import type { RandomStream } from '../models/numerics/random-stream.js';
import { dot, tabulate } from '../models/numerics/vectors.js';

/** xₜ = (1 − L)^(−d) εₜ with ε standard normal from day 1 and zero before: valid for any d, stationary or not. */
export function fractionalNoise({
  memory,
  days,
  stream,
}: {
  memory: number;
  days: number;
  stream: RandomStream;
}): Float64Array {
  const weights = new Float64Array(days).fill(1);
  for (let lag = 1; lag < days; lag++) weights[lag] = (weights[lag - 1] * (lag - 1 + memory)) / lag;
  const newestFirst = tabulate(days, () => stream.normal()).reverse();
  return tabulate(days, (t) => dot(newestFirst.subarray(days - 1 - t), weights));
}
