import type { DistributionFamily } from '../distributions/distribution.js';
import { distributionFamily } from '../distributions/families.js';
import { InputError, requireInteger } from '../input-error.js';
import { LOG_TWO_PI } from '../numerics/special.js';
import { centered, meanSquare, sum } from '../numerics/statistics.js';
import { fastExp, fastLog } from '../numerics/elementary.js';
import { addProducts, addScaled, columns, dot } from '../numerics/vectors.js';
import { named, type Parameters } from '../parameters.js';
import type { Series } from '../series.js';
import type { Recursion, VolatilityModel } from '../volatility/model.js';
import { meanEquation, type MeanEquation, type MeanForm } from './mean-equation.js';

export interface LikelihoodSettings {
  readonly mean: MeanForm;
  /** The first day's variance: from the mean squared residual, from the parameter `logH0`, or as given. */
  readonly initialVariance?: 'sample' | 'estimate' | number;
  /** Leading days that serve only as lags. */
  readonly presample?: number;
}

/** Given a list, and a recursion that `scoresByDay`, it puts each parameter's daily scores in it, and sets the likelihood's `parts`. */
export type Shortcut = (parameters: Parameters, gradient: Float64Array, dailyScores?: Float64Array[]) => number;

/** Solves values[t] += Σ carry[lag − 1][t] values[t − lag] from the first day on, then multiplies by `factors`. */
function carryForward(values: Float64Array, carry: readonly Float64Array[], factors: Float64Array): void {
  if (carry.length === 1) {
    const weights = carry[0];
    let earlier = 0;
    for (let t = 0; t < values.length; t++) {
      earlier = values[t] + weights[t] * earlier;
      values[t] = earlier * factors[t];
    }
    return;
  }
  for (let t = 1; t < values.length && carry.length > 0; t++) {
    for (let lag = Math.min(t, carry.length); lag >= 1; lag--) values[t] += carry[lag - 1][t] * values[t - lag];
  }
  for (let t = 0; t < values.length; t++) values[t] *= factors[t];
}

/**
 * l(r, x) = Σ [log f(zₜ) − ½ log hₜ] + l(x | r) for one model on one series, with its derivatives.
 * The gradient takes one backward sweep whatever the number of parameters; the daily scores take a forward sweep each.
 * All arrays are allocated once and start on the first day after the presample.
 */
export class Likelihood {
  readonly days: number;
  readonly presample: number;
  readonly family: DistributionFamily;
  readonly mean: MeanEquation;
  readonly recursion: Recursion;
  readonly z: Float64Array;
  /** l(r) and l(x | r) at the last evaluation. */
  readonly parts = { returns: NaN, measure: NaN };
  startVariance = NaN;

  readonly #returns: Float64Array;
  readonly #logLink: boolean;
  readonly #initial: NonNullable<LikelihoodSettings['initialVariance']>;
  readonly #pinned: boolean;
  /** The days whose mean squared residual is the start variance. */
  readonly #startDays: number;
  readonly #inverseVolatility: Float64Array;
  /** ∂ log f / ∂z, and then ∂lₜ / ∂zₜ with the measurement equation's part added. */
  readonly #byZ: Float64Array;
  /** The measurement equation's ∂lₜ / ∂log hₜ at a fixed zₜ. */
  readonly #byLogVariance: Float64Array;
  readonly #zeros: Float64Array;
  readonly #adjoint: Float64Array;
  readonly #shockAdjoint: Float64Array;
  readonly #byStart: Float64Array;
  readonly #shapeScores: Record<string, Float64Array>;
  #scores: Float64Array[] = [];
  #logVariances = NaN;
  #squares = NaN;

  constructor(model: VolatilityModel, series: Series, settings: LikelihoodSettings) {
    const { initialVariance = 'sample', presample = model.presample.usual } = settings;
    requireInteger(`the presample of ${model.title}`, presample, model.presample.least);
    if (series.returns.length <= presample) {
      throw new InputError(`${model.title} needs more than ${presample} rows, and there are ${series.returns.length}`);
    }
    if (!(
      initialVariance === 'sample' ||
      initialVariance === 'estimate' ||
      (initialVariance > 0 && initialVariance < Infinity)
    )) {
      throw new InputError(
        `the initial variance must be sample, estimate or a positive number, not ${initialVariance}`,
      );
    }
    this.presample = presample;
    this.days = series.returns.length - presample;
    this.family = distributionFamily(model.distribution);
    this.#returns = series.returns.subarray(presample);
    const early = this.#returns.subarray(0, model.startDays);
    this.#startDays = early.some((value) => value !== early[0]) ? early.length : this.days;
    this.mean = meanEquation(settings.mean, this.#returns);
    this.recursion = model.recursion(series, presample);
    this.#byStart = new Float64Array(this.recursion.byStart?.length ?? 1);
    this.#logLink = model.link === 'log';
    this.#initial = initialVariance;
    this.#pinned = initialVariance !== 'sample' || !model.backcasts;
    const shapeNames = this.family.parameters.map(({ name }) => name);
    const [z, inverse, byZ, byLogVariance, adjoint, shockAdjoint, ...byShape] = columns(
      6 + shapeNames.length,
      this.days,
    );
    this.z = z;
    this.#inverseVolatility = this.recursion.inverseVolatility ?? inverse;
    this.#byZ = byZ;
    this.#byLogVariance = byLogVariance;
    this.#adjoint = adjoint;
    this.#shockAdjoint = shockAdjoint;
    this.#zeros = new Float64Array(this.days + 1);
    this.#shapeScores = named(shapeNames, byShape);
  }

  /** Where the model has one: returns the log-likelihood and writes its gradient, faster than `evaluate` and `gradient`. */
  shortcut(names: readonly string[]): Shortcut | undefined {
    const { gaussianScore } = this.recursion;
    if (!gaussianScore || this.family.id !== 'normal' || this.mean.names.length > 1) return undefined;
    const returns = this.#returns;
    const early = returns.subarray(0, this.#startDays);
    const [center, spread] = [sum(early) / early.length, meanSquare(centered(early))];
    return (parameters, gradient, dailyScores) => {
      const offset = (parameters.mu ?? 0) - center;
      const startVariance = this.#startVarianceAt(parameters) ?? spread + offset * offset;
      const byDay = dailyScores !== undefined;
      const score = gaussianScore({ parameters, returns, startVariance, pinned: this.#pinned, byDay });
      const startByMu = this.#initial === 'sample' ? (2 * offset) / startVariance : 0;
      score.gradient.mu += startByMu * score.byStart;
      for (let index = 0; index < names.length; index++)
        gradient[index] = names[index] === 'logH0' ? score.byStart : score.gradient[names[index]];
      const { daily, measurePart = 0, logLikelihood } = score;
      if (dailyScores && daily) {
        addScaled(daily.mu, startByMu, daily.logH0);
        names.forEach((name, index) => (dailyScores[index] = daily[name]));
        this.parts.measure = measurePart;
        this.parts.returns = logLikelihood - measurePart;
      }
      return logLikelihood;
    };
  }

  /** Undefined where it comes from the sample. */
  #startVarianceAt(parameters: Parameters): number | undefined {
    const initial = this.#initial;
    return initial === 'sample' ? undefined : initial === 'estimate' ? Math.exp(parameters.logH0) : initial;
  }

  /** The log-likelihood; NaN or −∞ if a variance is not positive and finite. `withoutDerivatives` may leave them stale. */
  evaluate(parameters: Parameters, { withoutDerivatives = false } = {}): number {
    const { recursion, mean, parts } = this;
    mean.run(parameters);
    const startVariance = this.#startVarianceAt(parameters) ?? meanSquare(mean.shocks.subarray(0, this.#startDays));
    this.startVariance = startVariance;
    ((withoutDerivatives && recursion.runPlainly) || recursion.run)({
      parameters,
      distribution: this.family.at(parameters),
      shocks: mean.shocks,
      shockSlopes: mean.direct,
      startVariance,
      pinned: this.#pinned,
    });
    this.#standardize();
    const logDensities =
      this.family.id === 'normal'
        ? -0.5 * (this.days * LOG_TWO_PI + this.#squares)
        : this.family.score(parameters, this.z, { slope: this.#byZ, byParameter: this.#shapeScores });
    parts.returns = logDensities - 0.5 * this.#logVariances;
    parts.measure = recursion.measurement?.run(parameters, this.z, this.#byZ, this.#byLogVariance) ?? 0;
    return parts.returns + parts.measure;
  }

  /** What l(r) at the last evaluation would be under normal shocks. */
  gaussianPart(): number {
    if (this.family.id === 'normal') return this.parts.returns;
    return -0.5 * (this.days * LOG_TWO_PI + this.#logVariances + this.#squares);
  }

  /** Fills z, Σ z² and Σ log h, and the normal density's slope −z, in one pass. */
  #standardize(): void {
    const { z, days } = this;
    const { state } = this.recursion;
    const { shocks } = this.mean;
    const inverse = this.#inverseVolatility;
    const byZ = this.#byZ;
    const logLink = this.#logLink;
    const known = this.recursion.inverseVolatility !== undefined;
    let squares = 0;
    let logs = 0;
    let product = 1;
    for (let t = 0; t < days; t++) {
      const value = state[t];
      const scale = known ? inverse[t] : logLink ? fastExp(-0.5 * value) : 1 / Math.sqrt(value);
      const standardized = shocks[t] * scale;
      inverse[t] = scale;
      z[t] = standardized;
      byZ[t] = -standardized;
      squares += standardized * standardized;
      if (logLink) logs += value;
      else product *= value;
      if (product > 1e100 || product < 1e-100) {
        logs += fastLog(product);
        product = 1;
      }
    }
    this.#squares = squares;
    this.#logVariances = logs + Math.log(product);
  }

  /** Fills the derivatives of the log-likelihood by each state and shock; with `carried`, through all later days too. */
  #sweepBack(carried: boolean): void {
    const { z, days } = this;
    const { carry, byShock } = this.recursion;
    // A first-order recursion is carried in the same pass; a longer one in a second.
    const firstOrder = carried && carry.length <= 1 && byShock.length <= 1;
    const firstCarry = (firstOrder && carry[0]) || this.#zeros;
    const firstByShock = (firstOrder && byShock[0]) || this.#zeros;
    const adjoint = this.#adjoint;
    const shockAdjoint = this.#shockAdjoint;
    const byZ = this.#byZ;
    const byLogVariance = this.#byLogVariance;
    const inverse = this.#inverseVolatility;
    const logLink = this.#logLink;
    let later = 0;
    for (let t = days - 1; t >= 0; t--) {
      const slope = byZ[t];
      const scale = inverse[t];
      const own = byLogVariance[t] - 0.5 - 0.5 * z[t] * slope;
      shockAdjoint[t] = slope * scale + firstByShock[t + 1] * later;
      later = (logLink ? own : own * scale * scale) + firstCarry[t + 1] * later;
      adjoint[t] = later;
    }
    if (!carried || firstOrder) return;
    for (let t = days - 1; t > 0; t--) {
      for (let lag = Math.min(t, carry.length); lag >= 1; lag--) adjoint[t - lag] += carry[lag - 1][t] * adjoint[t];
      for (let lag = Math.min(t, byShock.length); lag >= 1; lag--)
        shockAdjoint[t - lag] += byShock[lag - 1][t] * adjoint[t];
    }
  }

  #startEffects(): Float64Array {
    const effects = this.#byStart;
    if (this.recursion.byStart) effects.set(this.recursion.byStart);
    if (this.#pinned) effects[0] = this.#logLink ? 1 : this.startVariance;
    return effects.subarray(0, this.days);
  }

  /** ∂log startVariance / ∂parameter */
  #startSlope(name: string): number {
    if (name === 'logH0') return 1;
    const shockSlope = this.mean.direct[name];
    if (!shockSlope || this.#initial !== 'sample') return 0;
    return (2 * dot(this.mean.shocks, shockSlope, 0, this.#startDays)) / (this.#startDays * this.startVariance);
  }

  /** Writes the gradient at the last evaluation. */
  gradient(names: readonly string[], gradient: Float64Array): void {
    const { recursion, mean } = this;
    const adjoint = this.#adjoint;
    const shockAdjoint = this.#shockAdjoint;
    this.#sweepBack(true);
    const byStart = dot(this.#startEffects(), adjoint);
    names.forEach((name, index) => {
      gradient[index] = byStart * this.#startSlope(name) + (recursion.measurement?.gradient[name] ?? 0);
      if (name in recursion.direct) gradient[index] += dot(adjoint, recursion.direct[name], this.#pinned ? 1 : 0);
      if (name in mean.direct) gradient[index] += dot(shockAdjoint, mean.direct[name]);
      if (name in this.#shapeScores) gradient[index] += sum(this.#shapeScores[name]);
    });
  }

  /** Each day's contribution to the gradient at the last evaluation, one array a parameter, valid until the next call. */
  dailyScores(names: readonly string[]): readonly Float64Array[] {
    if (this.#scores.length !== names.length) this.#scores = columns(names.length, this.days);
    this.#sweepBack(false);
    const ownScores = { ...this.#shapeScores, ...this.recursion.measurement?.dailyScores(this.z) };
    return names.map((name, index) => {
      const reachesVariance = name in this.recursion.direct || name in this.mean.direct || name === 'logH0';
      if (!reachesVariance) return ownScores[name];
      const score = this.#scores[index];
      this.#writeScore(name, score);
      if (name in ownScores) addScaled(score, 1, ownScores[name]);
      return score;
    });
  }

  #writeScore(name: string, score: Float64Array): void {
    const { recursion, days } = this;
    const shockSlope = this.mean.direct[name];
    const startEffects = this.#startEffects();
    score.set((recursion.direct[name] ?? this.#zeros).subarray(0, days));
    if (this.#pinned) score[0] = 0;
    addScaled(score.subarray(0, startEffects.length), this.#startSlope(name), startEffects);
    if (shockSlope)
      recursion.byShock.forEach((effect, index) =>
        addProducts(score.subarray(index + 1), effect.subarray(index + 1), shockSlope),
      );
    carryForward(score, recursion.carry, this.#adjoint);
    if (shockSlope) addProducts(score, this.#shockAdjoint, shockSlope);
  }
}
