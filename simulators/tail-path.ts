import { InputError } from '../models/input-error.js';
import type { TailRisk } from '../models/numerics/statistics.js';
import type { TailPath, TailProcess } from './process.js';

/** The standard deviation of log realized volatility around the truth, about that of a 5-minute measure of an index. */
const MEASURE_NOISE = 0.25;

export interface TailDay extends TailRisk {
  readonly outcome: number;
  /** Realized volatility. */
  readonly volatility: number;
}

/**
 * Runs a model of VaR and ES forward. Each return is z, shifted and scaled so that its VaR and ES are exactly the
 * model's. The realized volatility is the volatility that this VaR implies, times lognormal noise.
 */
export function tailPath(
  draws: Parameters<TailProcess['path']>[0],
  usual: TailRisk,
  next: (day: TailDay) => TailRisk,
): TailPath {
  const { distribution, level, z, u } = draws;
  const [quantile, shortfall] = [distribution.quantile(level), distribution.expectedShortfall(level)];
  const path: TailPath = { returns: [], valueAtRisk: [], expectedShortfall: [], measure: [] };
  let { valueAtRisk, expectedShortfall } = draws.initial ?? usual;
  for (let t = 0; t < z.length; t++) {
    if (!(expectedShortfall > -Infinity && expectedShortfall < valueAtRisk && valueAtRisk < 0)) {
      throw new InputError(
        `these parameters break ES < VaR < 0 on simulated day ${t + 1} (VaR ${valueAtRisk}, ES ${expectedShortfall})`,
      );
    }
    const outcome = valueAtRisk + ((valueAtRisk - expectedShortfall) / (quantile - shortfall)) * (z[t] - quantile);
    const volatility = (valueAtRisk / quantile) * Math.exp(MEASURE_NOISE * u[t]);
    path.returns.push(outcome);
    path.valueAtRisk.push(valueAtRisk);
    path.expectedShortfall.push(expectedShortfall);
    path.measure.push(volatility ** 2);
    ({ valueAtRisk, expectedShortfall } = next({ valueAtRisk, expectedShortfall, outcome, volatility }));
  }
  return path;
}
