import { InputError, requireInteger, requireLevel, requireOneOf } from '../input-error.js';
import type { RandomStream } from '../numerics/random-stream.js';
import { empiricalTail, meanSquare, sum, type TailRisk } from '../numerics/statistics.js';
import { bootstrapInnovations, parametricInnovations, type Innovations } from './innovations.js';
import { project, type Origin, type Projection } from './projection.js';
import { expectedVariances, simulatePaths, stepAveragedVariances, type SimulatedPaths } from './variance-path.js';

export const FORECAST_METHODS = ['auto', 'closed-form', 'simulation', 'step-average'] as const;

export interface ForecastSettings {
  /** Days ahead. Default 1. */
  readonly horizon?: number;
  /** The return of that one `day`, as in the papers (default), or the `sum` over all the days, as a regulator means it. */
  readonly target?: 'day' | 'sum';
  /** For the variance. `auto` takes the closed form where there is one, and else simulates whole paths. */
  readonly method?: (typeof FORECAST_METHODS)[number];
  /** Draw (z, u) from the fitted distributions (default), or from the residual pairs. */
  readonly innovations?: 'parametric' | 'bootstrap';
  /** Default 10,000. */
  readonly paths?: number;
  /** A HAR model forecasts the measure, which misses the overnight return. By default its VaR and ES are scaled to the returns. */
  readonly scaleToReturns?: boolean;
  /** Tail probabilities for VaR and ES. */
  readonly levels?: readonly number[];
}

export interface Forecast {
  readonly mean: number;
  /** Of the target: that day's expected conditional variance, or their sum. */
  readonly variance: number;
  /** For days 1 to the horizon. */
  readonly variances: Float64Array;
  /** One for each level. */
  readonly risk: readonly TailRisk[];
  readonly method: Exclude<(typeof FORECAST_METHODS)[number], 'auto'>;
}

export function checkForecastSettings(
  settings: ForecastSettings,
  { empiricalShocks = false } = {},
): Required<ForecastSettings> {
  const {
    horizon = 1,
    target = 'day',
    method = 'auto',
    innovations = empiricalShocks ? 'bootstrap' : 'parametric',
    paths = 10_000,
    levels = [],
  } = settings;
  requireInteger('the horizon', horizon, 1, 2_500);
  requireInteger('the number of paths', paths, 100, 10_000_000);
  requireOneOf('target', target, ['day', 'sum']);
  requireOneOf('method', method, FORECAST_METHODS);
  requireOneOf('innovations', innovations, ['parametric', 'bootstrap']);
  levels.forEach(requireLevel);
  return { horizon, target, method, innovations, paths, levels, scaleToReturns: settings.scaleToReturns ?? true };
}

/** The innovations that the known days of `origin` give. */
export function innovationsAt(origin: Origin, settings: Required<ForecastSettings>): Innovations {
  const { model, filtered, known = filtered.shocks.length } = origin;
  const source = project(origin, 1);
  if (settings.innovations === 'bootstrap') return bootstrapInnovations(source, filtered, known);
  const spread =
    model.leastSquares && settings.scaleToReturns
      ? Math.sqrt(meanSquare(filtered.standardizedResiduals.subarray(0, known).filter(Number.isFinite)))
      : 1;
  return parametricInnovations(source, filtered.measurementErrors?.subarray(0, known), spread);
}

/**
 * Variance, VaR and ES. Beyond one day the return is a mixture over future variances, so VaR and ES come from
 * simulated paths; only `step-average` scales the quantile of z by the forecast volatility, as the papers do.
 */
export function forecastFrom(
  projection: Projection,
  innovations: Innovations,
  settings: Required<ForecastSettings>,
  stream: () => RandomStream,
): Forecast {
  const { horizon, target, paths, levels } = settings;
  let simulated: SimulatedPaths | undefined;
  const simulation = (): SimulatedPaths => (simulated ??= simulatePaths(projection, innovations, paths, stream()));
  const exact =
    settings.method === 'auto' || settings.method === 'closed-form'
      ? expectedVariances(projection, innovations)
      : undefined;
  if (settings.method === 'closed-form' && !exact) {
    throw new InputError(
      projection.link === 'log'
        ? `a log model with ${projection.shocks.id} shocks has no closed-form variance beyond one day; simulate, or bootstrap the innovations`
        : 'a model of another power of the volatility has no closed-form variance beyond one day; simulate',
    );
  }
  const method = exact ? 'closed-form' : settings.method === 'step-average' ? 'step-average' : 'simulation';
  const variances =
    exact ??
    (method === 'step-average'
      ? stepAveragedVariances(projection, innovations, paths, stream())
      : simulation().variance);
  const ofTarget = (days: Float64Array): number => (target === 'sum' ? sum(days) : days[horizon - 1]);
  const mean = ofTarget(projection.mean.baseline);
  const variance = ofTarget(variances);
  const risk = levels.map((level) => {
    if (horizon > 1 && method !== 'step-average') {
      return empiricalTail(target === 'sum' ? simulation().summedReturns : simulation().lastReturns, level);
    }
    const { valueAtRisk, expectedShortfall } = innovations.tail(level);
    return {
      valueAtRisk: mean + Math.sqrt(variance) * valueAtRisk,
      expectedShortfall: mean + Math.sqrt(variance) * expectedShortfall,
    };
  });
  return { mean, variance, variances, risk, method };
}

export function forecastVolatility(origin: Origin, options: ForecastSettings, stream: RandomStream): Forecast {
  const settings = checkForecastSettings(options, origin.model);
  return forecastFrom(project(origin, settings.horizon), innovationsAt(origin, settings), settings, () => stream);
}
