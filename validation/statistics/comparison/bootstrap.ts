import { fastLog } from '../../../models/numerics/elementary.js';
import type { RandomStream } from '../../../models/numerics/random-stream.js';
import { mean } from '../../../models/numerics/statistics.js';
import { columns, combination } from '../../../models/numerics/vectors.js';

export interface BootstrapSettings {
  /** Circular blocks of one length, or Politis and Romano's (1994) blocks of geometric length. */
  readonly bootstrap: 'block' | 'stationary';
  /** The length, or the mean length, of a block. */
  readonly blockLength: number;
  readonly resamples: number;
}

/** Adds to `sums` the first `count` listed rows of `table`, times `sign`, four series at a time. */
function addRows(sums: Float64Array, table: Float64Array, rows: Int32Array, count: number, sign: number): void {
  for (let series = 0; series < sums.length; series += 4) {
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let position = 0; position < count; position++) {
      const row = rows[position] + series;
      first += table[row];
      second += table[row + 1];
      third += table[row + 2];
      fourth += table[row + 3];
    }
    sums[series] += sign * first;
    sums[series + 1] += sign * second;
    sums[series + 2] += sign * third;
    sums[series + 3] += sign * fourth;
  }
}

/**
 * Each series' resampled means less its own mean. All series share the resampled days. A block's sum is a difference of
 * running totals, worked out beforehand for blocks of the usual length.
 */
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
  const blockSums = combination(totals.subarray(blockLength * width, (blockLength + days) * width), -1, totals);
  const means = columns(count, resamples);
  const sums = new Float64Array(width);
  const [whole, starts, ends] = [0, 1, 2].map(() => new Int32Array(days));
  const logStay = Math.log1p(-1 / blockLength);
  for (let resample = 0; resample < resamples; resample++) {
    let wholeCount = 0;
    let otherCount = 0;
    for (let left = days; left > 0;) {
      const length = Math.min(
        left,
        bootstrap === 'block' ? blockLength : 1 + Math.floor(fastLog(stream.uniform()) / logStay),
      );
      const start = stream.index(days);
      if (length === blockLength) whole[wholeCount++] = start * width;
      else {
        starts[otherCount] = start * width;
        ends[otherCount++] = (start + length) * width;
      }
      left -= length;
    }
    sums.fill(0);
    addRows(sums, blockSums, whole, wholeCount, 1);
    addRows(sums, totals, ends, otherCount, 1);
    addRows(sums, totals, starts, otherCount, -1);
    for (let index = 0; index < count; index++) means[index][resample] = sums[index] / days;
  }
  return means;
}
