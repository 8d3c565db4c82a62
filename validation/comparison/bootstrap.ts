import type { RandomStream } from '../../models/numerics/random-stream.js';
import { mean } from '../../models/numerics/statistics.js';
import { columns } from '../../models/numerics/vectors.js';

export interface BootstrapSettings {
  /** Circular blocks of one length, or Politis and Romano's (1994) blocks of geometric length. */
  readonly bootstrap: 'block' | 'stationary';
  /** The length, or the mean length, of a block. */
  readonly blockLength: number;
  readonly resamples: number;
}

/** Sums four series over the blocks, each block as a difference of running totals. `edges` holds each block's two rows. */
function sumFour(sums: Float64Array, totals: Float64Array, edges: Int32Array, edgeCount: number, series: number): void {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (let edge = 0; edge < edgeCount; edge += 2) {
    const from = edges[edge] + series;
    const to = edges[edge + 1] + series;
    first += totals[to] - totals[from];
    second += totals[to + 1] - totals[from + 1];
    third += totals[to + 2] - totals[from + 2];
    fourth += totals[to + 3] - totals[from + 3];
  }
  sums[series] = first;
  sums[series + 1] = second;
  sums[series + 2] = third;
  sums[series + 3] = fourth;
}

/** Each series' resampled means less its own mean. All series share the resampled days; a block costs one subtraction a series. */
export function resampledMeans(
  series: readonly Float64Array[],
  { bootstrap, blockLength, resamples }: BootstrapSettings,
  stream: RandomStream,
): Float64Array[] {
  const [count, days] = [series.length, series[0].length];
  const width = 4 * Math.ceil(count / 4);
  const totals = new Float64Array((2 * days + 1) * width);
  series.forEach((values, index) => {
    const center = mean(values);
    for (let day = 0; day < 2 * days; day++)
      totals[(day + 1) * width + index] = totals[day * width + index] + values[day % days] - center;
  });
  const means = columns(count, resamples);
  const sums = new Float64Array(width);
  const edges = new Int32Array(2 * days);
  const logStay = Math.log1p(-1 / blockLength);
  for (let resample = 0; resample < resamples; resample++) {
    let edgeCount = 0;
    for (let left = days; left > 0;) {
      const length = Math.min(
        left,
        bootstrap === 'block' ? blockLength : 1 + Math.floor(Math.log(stream.uniform()) / logStay),
      );
      const start = stream.index(days);
      edges[edgeCount++] = start * width;
      edges[edgeCount++] = (start + length) * width;
      left -= length;
    }
    for (let index = 0; index < count; index += 4) sumFour(sums, totals, edges, edgeCount, index);
    for (let index = 0; index < count; index++) means[index][resample] = sums[index] / days;
  }
  return means;
}
