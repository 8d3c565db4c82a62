import type { Distribution } from '../models/distributions/distribution.js';
import { standardNormal } from '../models/distributions/families.js';
import type { RandomStream } from '../models/numerics/random-stream.js';
import type { TailRisk } from '../models/numerics/statistics.js';
import { scaled, tabulate } from '../models/numerics/vectors.js';
import { lagValues, type Parameters } from '../models/parameters.js';
import type { Series } from '../models/series.js';
import type { Draws, TailProcess, VolatilityProcess } from './process.js';

export interface SampleSettings {
  readonly parameters: Parameters;
  readonly days: number;
  /** Days simulated first and thrown away. */
  readonly burnIn: number;
  readonly stream: RandomStream;
  /** Of z. Default normal. */
  readonly distribution?: Distribution;
  /** Of u, where the model leaves it open. Default normal. */
  readonly errorDistribution?: Distribution;
}

/** A series with the truth behind it. */
export interface VolatilitySample extends Series {
  readonly variance: Float64Array;
  readonly measureMean?: Float64Array;
  readonly z: Float64Array;
  readonly u: Float64Array;
}

export interface TailSample extends Series {
  readonly valueAtRisk: Float64Array;
  readonly expectedShortfall: Float64Array;
}

/** z and u have a stream each, so a longer sample extends a shorter one, and all models see the same z. */
function draw(settings: SampleSettings, drawError?: (stream: RandomStream) => number): Draws {
  const { parameters, days, burnIn, stream, distribution = standardNormal } = settings;
  const [shockStream, errorStream] = [stream.child('z'), stream.child('u')];
  const z = tabulate(burnIn + days, () => distribution.sample(shockStream));
  const u = drawError ? tabulate(z.length, () => drawError(errorStream)) : new Float64Array(z.length);
  return { parameters, distribution, z, u };
}

/** rₜ = μ + Σ arᵢ (rₜ₋ᵢ − μ) + Σ maⱼ εₜ₋ⱼ + εₜ */
function addMean(parameters: Parameters, shocks: Float64Array): Float64Array {
  const [ar, ma] = [lagValues(parameters, 'ar'), lagValues(parameters, 'ma')];
  const deviations = shocks.slice();
  for (let t = 1; t < shocks.length && ar.length + ma.length > 0; t++) {
    for (let lag = 1; lag <= Math.min(t, ar.length); lag++) deviations[t] += ar[lag - 1] * deviations[t - lag];
    for (let lag = 1; lag <= Math.min(t, ma.length); lag++) deviations[t] += ma[lag - 1] * shocks[t - lag];
  }
  return scaled(deviations, 1, parameters.mu);
}

export function sampleVolatility(
  process: VolatilityProcess,
  settings: SampleSettings & { readonly initialVariance: number },
): VolatilitySample {
  const { parameters, burnIn, initialVariance, errorDistribution = standardNormal } = settings;
  const { drawError } = process;
  const draws = draw(settings, drawError && ((stream) => drawError(parameters, stream, errorDistribution)));
  const { variance, measure, measureMean } = process.path({ ...draws, initialVariance });
  const kept = (values: ArrayLike<number>): Float64Array => new Float64Array(values).subarray(burnIn);
  const shocks = new Float64Array(variance);
  for (let t = 0; t < shocks.length; t++) shocks[t] = draws.z[t] * Math.sqrt(shocks[t]);
  return {
    returns: kept(addMean(parameters, shocks)),
    measure: measure && kept(measure),
    variance: kept(variance),
    measureMean: measureMean && kept(measureMean),
    z: kept(draws.z),
    u: kept(draws.u),
  };
}

export function sampleTail(
  process: TailProcess,
  settings: SampleSettings & { readonly level: number; readonly initial?: TailRisk },
): TailSample {
  const path = process.path({
    ...draw(settings, (stream) => stream.normal()),
    level: settings.level,
    initial: settings.initial,
  });
  const kept = (values: number[]): Float64Array => new Float64Array(values).subarray(settings.burnIn);
  return {
    returns: kept(path.returns),
    measure: kept(path.measure),
    valueAtRisk: kept(path.valueAtRisk),
    expectedShortfall: kept(path.expectedShortfall),
  };
}
