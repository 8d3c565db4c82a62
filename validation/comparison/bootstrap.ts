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

/** Adds the sums of all series over one block, as a difference of two rows of running totals. */
function addBlock(sums: Float64Array, totals: Float64Array, from: number, to: number): void {
  for (let series = 0; series < sums.length; series++) sums[series] += totals[to + series] - totals[from + series];
}

/** Each series' resampled means less its own mean. All series share the resampled days; a block costs one subtraction a series. */
export function resampledMeans(
  series: readonly Float64Array[],
  { bootstrap, blockLength, resamples }: BootstrapSettings,
  stream: RandomStream,
): Float64Array[] {
  const [count, days] = [series.length, series[0].length];
  const totals = new Float64Array((2 * days + 1) * count);
  series.forEach((values, index) => {
    const center = mean(values);
    for (let day = 0; day < 2 * days; day++)
      totals[(day + 1) * count + index] = totals[day * count + index] + values[day % days] - center;
  });
  const means = columns(count, resamples);
  const sums = new Float64Array(count);
  const logStay = Math.log1p(-1 / blockLength);
  for (let resample = 0; resample < resamples; resample++) {
    sums.fill(0);
    for (let left = days; left > 0;) {
      const length = Math.min(
        left,
        bootstrap === 'block' ? blockLength : 1 + Math.floor(Math.log(stream.uniform()) / logStay),
      );
      const start = stream.index(days);
      addBlock(sums, totals, start * count, (start + length) * count);
      left -= length;
    }
    for (let index = 0; index < count; index++) means[index][resample] = sums[index] / days;
  }
  return means;
}
