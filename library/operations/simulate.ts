import { distribution, distributionFamily } from '../../models/distributions/families.js';
import { requireModelParameters } from '../../models/estimation/filter.js';
import { isStationaryAndInvertible } from '../../models/estimation/mean-equation.js';
import { InputError, requireInteger, requireLevel } from '../../models/input-error.js';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { requireParameters, type Parameters } from '../../models/parameters.js';
import type { TailModel } from '../../models/tail-risk/tail-model.js';
import type { VolatilityModel } from '../../models/volatility/model.js';
import { centralVariance, dynamicsOf, stationarityOf } from '../../models/volatility/theory.js';
import { sampleTail, sampleVolatility, type TailSample, type VolatilitySample } from '../../simulators/sample.js';
import { formatNumber } from '../../validation/engine/format.js';
import { resolveModel, tailEntries, volatilityEntries, type ModelChoice } from '../../validation/subjects/registry.js';
import type { Seeded } from './fit.js';

export interface SimulateOptions extends ModelChoice, Seeded {
  /** Default: the model's typical values. If any is given, all must be, apart from the mean. */
  readonly parameters?: Parameters;
  readonly days: number;
  /** Days simulated first and thrown away. Default 500, or 0 if the initial variance is given or the process explodes. */
  readonly burnIn?: number;
  readonly initialVariance?: number;
  readonly allowExplosive?: boolean;
  /** For a model of VaR and ES. Default 0.05. */
  readonly level?: number;
}

export const MOST_SIMULATED_DAYS = 5_000_000;

export function refuseUnknownParameters(title: string, parameters: Parameters, known: readonly string[]): void {
  const unknown = Object.keys(parameters).find((name) => !known.includes(name));
  if (unknown) throw new InputError(`${title} has no parameter "${unknown}"; it has ${[...new Set(known)].join(', ')}`);
}

function volatilitySample(model: VolatilityModel, options: SimulateOptions, stream: RandomStream): VolatilitySample {
  const process = volatilityEntries[model.id].process(options);
  const family = distributionFamily(model.distribution);
  const own = [...model.parameters({ variance: 1 }), ...family.parameters].map(({ name }) => name);
  const typical = {
    ...model.startingValues({ variance: 1 })[0],
    ...Object.fromEntries(family.parameters.map(({ name, start }) => [name, start])),
    ...process.typical.parameters,
  };
  const parameters =
    options.parameters ??
    Object.fromEntries(Object.entries(typical).filter(([name]) => name === 'mu' || own.includes(name)));
  const implied = model.implied?.(parameters) ?? {};
  refuseUnknownParameters(model.title, parameters, [
    ...own,
    ...Object.keys(implied),
    'mu',
    'ar',
    'ar2',
    'ma',
    'ma2',
    ...(process.drawError ? ['sigmaU'] : []),
  ]);
  requireModelParameters(model, parameters);
  const clash = Object.keys(implied).find((name) => Math.abs(parameters[name] - implied[name]) > 1e-6);
  if (clash)
    throw new InputError(
      `in ${model.title} these parameters make ${clash} ${formatNumber(implied[clash])}, not ${parameters[clash]}`,
    );
  if (!isStationaryAndInvertible(parameters)) throw new InputError('the ARMA mean is not stationary and invertible');
  const { stationary, persistence, largestInverseRoot } = stationarityOf(dynamicsOf(model, parameters));
  const settles = stationary || model.stationary === false;
  if (!settles && !options.allowExplosive) {
    throw new InputError(
      `these parameters are explosive, not stationary (persistence ${formatNumber(persistence)}, largest inverse root ${formatNumber(largestInverseRoot)}); ask for that with --allow-explosive`,
    );
  }
  const { days, initialVariance = settles ? centralVariance(model, parameters) : 1 } = options;
  // Without an intercept an integrated variance has no level to settle at.
  const hasLevel = stationary || (settles && 'omega' in parameters);
  const { burnIn = hasLevel && options.initialVariance === undefined ? 500 : 0 } = options;
  if (!(initialVariance > 0 && initialVariance < Infinity))
    throw new InputError(`the initial variance must be positive, not ${initialVariance}`);
  const sample = sampleVolatility(process, {
    parameters,
    distribution: distribution(family.id, parameters),
    days,
    burnIn,
    initialVariance,
    stream,
  });
  const broken = sample.variance.findIndex((variance) => !(variance > 0 && variance < Infinity));
  if (broken >= 0)
    throw new InputError(
      `the variance is ${sample.variance[broken]} on simulated day ${broken + 1}; these parameters do not keep it positive and finite that long`,
    );
  return sample;
}

function tailSample(model: TailModel, options: SimulateOptions, stream: RandomStream): TailSample {
  const process = tailEntries[model.id].process(options);
  const { distribution: id = 'normal', days, burnIn = 500, level = 0.05 } = options;
  const shape = distributionFamily(id).parameters;
  const {
    parameters = {
      ...process.typical.parameters,
      ...Object.fromEntries(shape.map(({ name, start }) => [name, start])),
    },
  } = options;
  requireLevel(level);
  refuseUnknownParameters(model.title, parameters, [
    ...model.names,
    ...Object.keys(model.fixed),
    ...shape.map(({ name }) => name),
  ]);
  requireParameters(
    model.title,
    model.names.map((name) => ({ name })),
    parameters,
  );
  const explosive = Object.keys(parameters).find((name) => name.startsWith('beta') && Math.abs(parameters[name]) >= 1);
  if (explosive && !options.allowExplosive)
    throw new InputError(`${explosive} = ${parameters[explosive]} is explosive; ask for that with --allow-explosive`);
  return sampleTail(process, { parameters, distribution: distribution(id, parameters), level, days, burnIn, stream });
}

/**
 * Simulates any model, with the true variance, or the true VaR and ES, beside the data.
 * @example simulate({ model: 'garch', parameters: { omega: 0.1, alpha: 0.1, beta: 0.8 }, days: 1000 }).returns
 */
export function simulate(options: SimulateOptions): VolatilitySample | TailSample {
  requireInteger('the number of days', options.days, 1, MOST_SIMULATED_DAYS);
  requireInteger('the burn-in', options.burnIn ?? 0, 0, MOST_SIMULATED_DAYS);
  const loadsMeasure = ['c', 'cVar'].some((name) => name in (options.parameters ?? {}));
  const chosen = loadsMeasure && options.model in tailEntries ? { ...options, realized: true } : options;
  const model = resolveModel(chosen);
  const stream = new RandomStream(options.seed ?? 1, 'simulate');
  if (model.kind === 'historical')
    throw new InputError('historical simulation is a forecasting rule, not a process to simulate');
  return model.kind === 'volatility' ? volatilitySample(model, chosen, stream) : tailSample(model, chosen, stream);
}
