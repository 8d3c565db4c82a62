import type { OriginForecast } from '../../models/forecasting/rolling.js';
import { mean } from '../../models/numerics/statistics.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { dieboldMariano, type DieboldMarianoSettings } from '../statistics/comparison/diebold-mariano.js';
import { dailyLosses } from '../statistics/comparison/losses.js';

export const HORIZONS = [1, 5, 10, 20];

/** The losses of the forecasts `horizon` days ahead, from every origin whose longest horizon is still inside the data. */
export function lossesAt(
  forecasts: readonly OriginForecast[],
  proxy: Float64Array,
  loss: string,
  horizon: number,
): Float64Array {
  const usable = forecasts.filter(({ origin, variances = [] }) => origin + variances.length <= proxy.length);
  return dailyLosses(loss, {
    variance: tabulate(usable.length, (index) => usable[index].variances?.[horizon - 1] ?? NaN),
    proxy: tabulate(usable.length, (index) => proxy[usable[index].origin + horizon - 1]),
  });
}

export interface Contest {
  readonly first: number;
  readonly second: number;
  /** The share by which the second's loss is lower. */
  readonly improvement: number;
  /** Positive where the second is better. */
  readonly statistic: number;
  readonly pValue: number;
}

export function contest(
  first: Float64Array,
  second: Float64Array,
  settings: DieboldMarianoSettings & { root?: boolean } = {},
): Contest {
  const [one, other] = [first, second].map((losses) => (settings.root ? Math.sqrt(mean(losses)) : mean(losses)));
  const { statistic, pValue } = { statistic: 0, pValue: 1, ...dieboldMariano(first, second, settings) };
  return { first: one, second: other, improvement: 1 - other / one, statistic, pValue };
}
