import type { Distribution } from '../models/distributions/distribution.js';
import type { RandomStream } from '../models/numerics/random-stream.js';
import type { TailRisk } from '../models/numerics/statistics.js';
import type { Parameters } from '../models/parameters.js';

/** The choices that change a process's equations. They mean what the model options of the same names mean. */
export interface ProcessOptions {
  readonly order?: { readonly p: number; readonly q: number };
  readonly windows?: 'disjoint' | 'overlapping';
  readonly lags?: readonly number[];
  readonly link?: 'variance' | 'log';
  readonly lambda?: number | 'estimate';
  readonly realized?: boolean;
}

/** The shocks of every day, drawn beforehand, so that a path is a plain function of them. */
export interface Draws {
  readonly parameters: Parameters;
  readonly distribution: Distribution;
  readonly z: Float64Array;
  readonly u: Float64Array;
}

export interface VariancePath {
  readonly variance: number[];
  readonly measure?: number[];
  /** HEAVY's conditional mean of the measure. */
  readonly measureMean?: number[];
}

export interface TailPath {
  readonly returns: number[];
  readonly valueAtRisk: number[];
  readonly expectedShortfall: number[];
  readonly measure: number[];
}

export interface ParameterSpace {
  /** Realistic values, at which the studies run, and where they come from. */
  readonly typical: {
    readonly parameters: Parameters;
    readonly source: string;
    /** How many times the usual sample length the estimates need before asymptotic theory describes them. Default 1. */
    readonly lengthFactor?: number;
    /** The shortest sample in a recovery study, where below it a rare gross error would rule the RMSE or the bias. */
    readonly fewestDays?: number;
  };
  /** Maps numbers in [0, 1], each asked for by name, onto the admissible region, edges included. Laws draw from it. */
  region(unit: (name: string) => number): Parameters;
}

export interface VolatilityProcess extends ParameterSpace {
  /** One measurement error, built on a standardised `shape` where the model leaves room for one. */
  drawError?(parameters: Parameters, stream: RandomStream, shape: Distribution): number;
  /** l(x | r) of one day, from the truth behind it. Left out where the likelihood has no such part. */
  measureLogDensity?(parameters: Parameters, day: { u: number; measure: number; measureMean?: number }): number;
  /** The first variance is `initialVariance`, and so is any lag before the first day. */
  path(draws: Draws & { readonly initialVariance: number }): VariancePath;
}

export interface TailProcess extends ParameterSpace {
  /** `u` is standard normal noise for the realized measure. */
  path(draws: Draws & { readonly level: number; readonly initial?: TailRisk }): TailPath;
}

export function between(unit: number, lowest: number, highest: number): number {
  return lowest + unit * (highest - lowest);
}

/** From 0 to 0.999, with half of the range above 0.87. */
export function persistenceFrom(unit: number): number {
  return 0.999 * (1 - (1 - unit) ** 3);
}

/** Splits `total` among the names, each taking its drawn share of what is left. */
export function split(total: number, names: readonly string[], unit: (name: string) => number): Parameters {
  let rest = total;
  return Object.fromEntries(
    names.map((name, index) => {
      const share = index === names.length - 1 ? rest : rest * unit(name);
      rest -= share;
      return [name, share];
    }),
  );
}
