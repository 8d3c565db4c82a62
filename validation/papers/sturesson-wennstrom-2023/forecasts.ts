import { fitVolatility } from '../../../models/estimation/fit-volatility.js';
import type { Errors } from '../../../models/estimation/standard-errors.js';
import { mean } from '../../../models/numerics/statistics.js';
import type { Parameters } from '../../../models/parameters.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { resolveVolatilityModel, type ModelChoice } from '../../subjects/registry.js';
import { rolling } from '../../subjects/rolling.js';
import { contest, type Contest } from '../variance-contest.js';
import { NEEDS, REALIZED, WINDOW } from './design.js';

export interface Forecasts {
  readonly parameters: Parameters;
  readonly errors: Errors;
  readonly flagged: number;
  readonly volatility: Float64Array;
  /** By loss, on volatilities and on variances. */
  readonly losses: Readonly<Record<string, Float64Array>>;
}

export function forecastsOf(series: Series, choice: ModelChoice, refit: number): Forecasts {
  const forecasts = rolling(series, { ...choice, window: WINDOW, refit }).slice(0, -1);
  const estimates = forecasts.flatMap(({ parameters }) => (parameters ? [parameters] : []));
  const variance = Float64Array.from(forecasts, (forecast) => forecast.variance ?? NaN);
  const proxy = (series.measure ?? series.returns.map((value) => value * value)).subarray(WINDOW);
  const scales = {
    '': { variance: variance.map(Math.sqrt), proxy: proxy.map(Math.sqrt) },
    ' of variances': { variance, proxy },
  };
  return {
    parameters: Object.fromEntries(
      Object.keys(estimates[0]).map((name) => [name, mean(estimates.map((estimate) => estimate[name]))]),
    ),
    errors: fitVolatility(resolveVolatilityModel(choice), sliceSeries(series, 0, WINDOW)).standardErrors.robust,
    volatility: variance.map(Math.sqrt),
    flagged: forecasts.filter(({ flag }) => flag).length,
    losses: Object.fromEntries(
      Object.entries(scales).flatMap(([scale, input]) =>
        ['MSE', 'QLIKE'].map((loss) => [loss + scale, dailyLosses(loss.toLowerCase(), input)]),
      ),
    ),
  };
}

/** By model and span, such as "GARCH Open-Close". */
export type AllForecasts = Readonly<Record<string, Forecasts | undefined>>;

export function missingFor(model: string): string {
  return REALIZED.includes(model) ? NEEDS.measures : NEEDS.prices;
}

export function versus(all: AllForecasts, models: readonly string[], span: string, loss: string): Contest | undefined {
  const [one, other] = models.map((name) => all[`${name} ${span}`]?.losses[loss]);
  return one && other && contest(one, other);
}
