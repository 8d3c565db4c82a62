import {
  filterVolatility,
  requireModelParameters,
  type Filtered,
  type FilterSettings,
} from '../../models/estimation/filter.js';
import {
  fitVolatility,
  type VolatilityFit,
  type VolatilityFitSettings,
} from '../../models/estimation/fit-volatility.js';
import { forecastVolatility, type Forecast, type ForecastSettings } from '../../models/forecasting/forecast.js';
import { InputError } from '../../models/input-error.js';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { empiricalTail, mean, type TailRisk } from '../../models/numerics/statistics.js';
import type { Parameters } from '../../models/parameters.js';
import { checkedSeries, requireVariation, type SeriesInput } from '../../models/series.js';
import { filterTail, type FilteredTail } from '../../models/tail-risk/filter-tail.js';
import { requireTailSample, searchTail, type SearchSettings, type TailFit } from '../../models/tail-risk/fit-tail.js';
import { fzLoss } from '../../models/tail-risk/fz-loss.js';
import { autocorrelationsOf, newsImpactOf, theoryOf, type Theory } from '../../models/volatility/theory.js';
import { diagnose, type Diagnostics } from '../../validation/statistics/diagnostics/residuals.js';
import {
  resolveModel,
  resolveVolatilityModel,
  takesOption,
  type ModelChoice,
} from '../../validation/subjects/registry.js';

export interface Seeded {
  /** Default 1. */
  readonly seed?: number;
}

export type VolatilityFitOptions = ModelChoice & SeriesInput & VolatilityFitSettings;
export type TailFitOptions = ModelChoice & SeriesInput & SearchSettings & Seeded & { readonly level: number };

/** A tail model that can take a realized measure does so when it is given one. */
export function withMeasureIfGiven<Options extends ModelChoice & Pick<SeriesInput, 'measure'>>(
  options: Options,
): Options {
  return takesOption(options.model, 'realized')
    ? { ...options, realized: options.realized ?? options.measure !== undefined }
    : options;
}

/**
 * Estimates a volatility model.
 * @example fit({ model: 'realized-har-garch', returns, measure }).parameters.gammaWeek
 */
export function fit(options: VolatilityFitOptions): VolatilityFit {
  return fitVolatility(resolveVolatilityModel(options), checkedSeries(options), options);
}

/**
 * Estimates a model of VaR and ES by minimising the FZ0 loss.
 * @example fitTailRisk({ model: 'gas-1f', level: 0.05, returns }).loss
 */
export function fitTailRisk(options: TailFitOptions): TailFit {
  const model = resolveModel(withMeasureIfGiven(options));
  const series = checkedSeries(options);
  const { level, seed = 1 } = options;
  if (model.kind === 'volatility') throw new InputError(`${model.title} is a volatility model; use fit`);
  if (model.kind === 'tail') return searchTail(model, series, options, new RandomStream(seed, 'fit')).fit;
  requireTailSample(model.title, series.returns.length, level);
  requireVariation('the return', series.returns);
  const { valueAtRisk, expectedShortfall } = empiricalTail(series.returns, level);
  const parameters = { var: valueAtRisk, es: expectedShortfall };
  const loss = mean(series.returns.map((outcome) => fzLoss(outcome, valueAtRisk, expectedShortfall, level)));
  const standardErrors = { robust: {}, hessian: {}, opg: {} };
  return {
    model: model.id,
    distribution: null,
    level,
    n: series.returns.length,
    converged: true,
    parameters,
    standardErrors,
    identified: parameters,
    identifiedStandardErrors: {},
    loss,
    warnings: [],
  };
}

export type FilterOptions = ModelChoice & SeriesInput & FilterSettings & { readonly parameters: Parameters };

/** The variance path, residuals and log-likelihood at given parameters. */
export function filter(options: FilterOptions): Filtered {
  return filterVolatility(resolveVolatilityModel(options), options.parameters, checkedSeries(options), options);
}

/** Ljung-Box on the residuals and their squares, ARCH-LM, sign bias and Nyblom, at the estimates of `fit`. */
export function diagnostics(options: FilterOptions): Diagnostics {
  return diagnose(resolveVolatilityModel(options), options.parameters, checkedSeries(options), options);
}

/** The paths of VaR and ES, and their mean FZ0 loss, at given parameters. */
export function filterTailRisk(
  options: ModelChoice &
    SeriesInput & { readonly parameters: Parameters; readonly level: number; readonly initial?: TailRisk },
): FilteredTail {
  const model = resolveModel(withMeasureIfGiven(options));
  if (model.kind !== 'tail') throw new InputError(`${model.title} has no recursion for VaR and ES`);
  return filterTail(model, options.parameters, checkedSeries(options), options);
}

/** Variance, VaR and ES from the end of the data, at given parameters. */
export function forecast(options: FilterOptions & ForecastSettings & Seeded): Forecast {
  const origin = {
    model: resolveVolatilityModel(options),
    parameters: options.parameters,
    returns: checkedSeries(options).returns,
    filtered: filter(options),
  };
  return forecastVolatility(origin, options, new RandomStream(options.seed ?? 1, 'forecast'));
}

export interface ModelTheory extends Theory {
  /** At lags 0 to `lags`, of the state and of the log measure, where they exist. */
  autocorrelations(lags: number): { state?: Float64Array; logMeasure?: Float64Array };
  /** The effect of a shock z on tomorrow's log variance, or on its variance as a share of today's. */
  newsImpact(z: number): number;
}

/** What given parameters imply: persistence, stationarity, moments, ARMA forms, autocorrelations and the news impact curve. */
export function theory(options: ModelChoice & { readonly parameters: Parameters }): ModelTheory {
  const model = resolveVolatilityModel(options);
  const { parameters } = options;
  requireModelParameters(model, parameters);
  return {
    ...theoryOf(model, parameters),
    autocorrelations: (lags) => autocorrelationsOf(model, parameters, lags),
    newsImpact: newsImpactOf(model, parameters),
  };
}
