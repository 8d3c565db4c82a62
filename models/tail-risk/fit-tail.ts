import type { Errors, StandardErrors } from '../estimation/standard-errors.js';
import { InputError, requireInteger, requireLevel } from '../input-error.js';
import { nelderMead, type Minimum } from '../numerics/nelder-mead.js';
import type { RandomStream } from '../numerics/random-stream.js';
import { columns } from '../numerics/vectors.js';
import type { Parameters } from '../parameters.js';
import { requireVariation, type Series } from '../series.js';
import { tailContext } from './filter-tail.js';
import { tailStandardErrors } from './tail-errors.js';
import type { TailModel, TailRecursion } from './tail-model.js';

export interface SearchSettings {
  /** Random parameter vectors to try. Default 10,000; Lazar and Xue use 100,000. */
  readonly draws?: number;
  /** How many of the best to refine. Default 10, as in the paper. */
  readonly keep?: number;
}

export interface TailFitSettings extends SearchSettings {
  readonly level: number;
  readonly standardErrors?: boolean;
}

export interface TailFit {
  readonly model: string;
  readonly distribution: null;
  readonly level: number;
  readonly n: number;
  /** A fresh local search from the estimate found nothing better. The loss has many local minima, so this is no proof of the global one. */
  readonly converged: boolean;
  readonly parameters: Parameters;
  /** Only `robust` is filled: a loss has no information equality. */
  readonly standardErrors: StandardErrors;
  readonly identified: Parameters;
  readonly identifiedStandardErrors: Errors;
  /** The mean FZ0 loss. */
  readonly loss: number;
  readonly warnings: readonly string[];
}

type Objective = (point: Float64Array) => number;

/** Gains in the mean loss below this are far inside its sampling error, which is about 1 / √(n × level). */
const NEGLIGIBLE = 1e-6;
const MINIMUM_VIOLATIONS = 5;

/** By how much to widen the standard errors of a model that jumps. From the recovery studies, which test it afresh. */
export const JUMP_WIDENING = 2;

/** The best `keep` of `draws` points drawn uniformly from the unit cube. */
function randomSearch(
  recursion: TailRecursion,
  size: number,
  { draws, keep }: Required<SearchSettings>,
  stream: RandomStream,
): Minimum[] {
  const best: Minimum[] = [];
  const points = columns(2, size);
  for (let draw = 0; draw < draws; draw += 2) {
    const pair = points.slice(0, draws - draw).map((point) => {
      for (let axis = 0; axis < size; axis++) point[axis] = stream.uniform();
      return recursion.parametersAt(point);
    });
    const rough = recursion.screen?.(pair);
    pair.forEach((parameters, lane) => {
      const bar = best[keep - 1]?.value ?? Infinity;
      const value = rough && rough[lane] > bar + NEGLIGIBLE ? Infinity : recursion.loss(parameters);
      if (!(value < bar)) return;
      best.push({ point: points[lane].slice(), value });
      best.sort((a, b) => a.value - b.value).splice(keep);
    });
  }
  return best;
}

/** A simplex collapses on a corner of the loss, so it is rebuilt, facing the other way, until that gains nothing. */
function refine(objective: Objective, start: Minimum, step: number, rounds: number): Minimum & { converged: boolean } {
  let best = start;
  for (let round = 0; round < rounds; round++) {
    const found = nelderMead(objective, best, {
      step: round % 2 === 0 ? step : -step,
      tolerance: NEGLIGIBLE,
      maxEvaluations: 100 * start.point.length,
    });
    const gain = best.value - found.value;
    best = found;
    if (round > 0 && gain < NEGLIGIBLE) return { ...best, converged: true };
  }
  return { ...best, converged: false };
}

export function requireTailSample(title: string, days: number, level: number): void {
  requireLevel(level);
  if (days * level >= MINIMUM_VIOLATIONS) return;
  throw new InputError(
    `too few values: ${title} at level ${level} needs at least ${Math.ceil(MINIMUM_VIOLATIONS / level)} rows of returns, and there are ${days}`,
  );
}

/** Minimises the mean FZ0 loss. A `warm` point from an earlier fit replaces the random search, while it stays admissible. */
export function searchTail(
  model: TailModel,
  series: Series,
  settings: TailFitSettings,
  stream: RandomStream,
  warm?: Float64Array,
): { fit: TailFit; point: Float64Array } {
  const { level, draws = 10_000, keep = 10 } = settings;
  requireInteger('the number of draws', draws, 1, 10_000_000);
  requireInteger('the number of draws to keep', keep, 1, draws);
  requireTailSample(model.title, series.returns.length, level);
  requireVariation('the return', series.returns);
  const context = tailContext(model, series, level);
  const recursion = model.recursion(context);
  const objective: Objective = (point) => recursion.loss(recursion.parametersAt(point));

  let best: ReturnType<typeof refine>;
  const warmValue = warm ? objective(warm) : Infinity;
  if (warm && warmValue < Infinity) best = refine(objective, { point: warm, value: warmValue }, 0.05, 1);
  else {
    const starts = randomSearch(recursion, model.names.length, { draws, keep }, stream);
    if (starts.length === 0)
      throw new InputError(
        `none of ${draws} random draws gives ${model.title} a finite loss on this data; try more draws`,
      );
    const [leader] = starts.map((start) => refine(objective, start, 0.15, 2)).sort((a, b) => a.value - b.value);
    best = refine(objective, leader, 0.1, 40);
  }

  const parameters = { ...model.fixed, ...recursion.parametersAt(best.point) };
  const errors =
    settings.standardErrors === false ? undefined : tailStandardErrors(model, recursion, context, parameters);
  const warnings = [
    !best.converged && 'The local search was still improving when it stopped.',
    Object.values(errors?.parameters ?? {}).includes(null) &&
      'The curvature of the loss is singular: no standard errors.',
    errors !== undefined &&
      model.jumps === true &&
      `The standard errors are too small: they ignore that a violation makes the forecast jump. In simulation their 95% intervals cover as little as three times in four, so multiply them by ${JUMP_WIDENING}.`,
  ].filter((warning) => warning !== false);
  const fit: TailFit = {
    model: model.id,
    distribution: null,
    level,
    n: series.returns.length,
    converged: best.converged,
    parameters,
    standardErrors: { robust: errors?.parameters ?? {}, hessian: {}, opg: {} },
    identified: model.identified(parameters),
    identifiedStandardErrors: errors?.identified ?? {},
    loss: best.value,
    warnings,
  };
  return { fit, point: best.point };
}
