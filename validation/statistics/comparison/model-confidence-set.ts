import { InputError, requireInteger, requireOneOf } from '../../../models/input-error.js';
import { RandomStream } from '../../../models/numerics/random-stream.js';
import { mean, meanSquare, sum } from '../../../models/numerics/statistics.js';
import { addScaled } from '../../../models/numerics/vectors.js';
import { finiteArray } from '../../../models/series.js';
import { resampledMeans, type BootstrapSettings } from './bootstrap.js';

export const MCS_STATISTICS = ['range', 'semi-quadratic', 'max'] as const;

export interface ConfidenceSetSettings extends Partial<BootstrapSettings> {
  /** The largest pairwise |t| (default), the sum of their squares, or the largest t against the set's average. */
  readonly statistic?: (typeof MCS_STATISTICS)[number];
  /** Default 0.9. */
  readonly confidence?: number;
  readonly seed?: number;
}

export interface ConfidenceSet extends Required<Omit<ConfidenceSetSettings, 'seed'>> {
  readonly pValues: Readonly<Record<string, number>>;
  /** The models whose p-value is at least 1 − confidence. */
  readonly included: readonly string[];
}

/** A model, and the p-value of the test of equal accuracy in the set that it was the worst of. */
type Elimination = readonly [model: number, pValue: number];

export const shareAtLeast = (values: Float64Array, observed: number): number =>
  values.reduce((count, value) => count + Number(value >= observed), 0) / values.length;

/** 1 / standard error, or 0 for a difference that never varies. */
export function precisionOf(first: Float64Array, second: Float64Array): number {
  let squares = 0;
  for (let resample = 0; resample < first.length; resample++) squares += (first[resample] - second[resample]) ** 2;
  return squares > 1e-22 * meanSquare(first) * first.length ? Math.sqrt(first.length / squares) : 0;
}

/** A difference with no sampling error is certain, unless it is zero. */
export const ratioOf = (difference: number, precision: number): number =>
  precision > 0 ? difference * precision : difference === 0 ? 0 : difference * Infinity;

function accumulate(
  statistics: Float64Array,
  first: Float64Array,
  second: Float64Array,
  precision: number,
  squared: boolean,
): void {
  for (let resample = 0; resample < statistics.length; resample++) {
    const ratio = Math.abs(first[resample] - second[resample]) * precision;
    if (squared) statistics[resample] += ratio * ratio;
    else if (ratio > statistics[resample]) statistics[resample] = ratio;
  }
}

/** The order of elimination needs no resampling, so the sets are built up from the last survivor: each pair is visited once. */
function pairwiseEliminations(
  means: readonly number[],
  resampled: readonly Float64Array[],
  squared: boolean,
): Elimination[] {
  const precisions = resampled.map((first, row) => resampled.slice(0, row).map((second) => precisionOf(first, second)));
  const precision = (a: number, b: number): number => precisions[Math.max(a, b)][Math.min(a, b)] ?? 0;
  const ratio = (a: number, b: number): number => ratioOf(means[a] - means[b], precision(a, b));
  const remaining = means.map((_, model) => model);
  const bestFirst: number[] = [];
  while (remaining.length > 0) {
    const worstRatios = remaining.map((a) => Math.max(...remaining.map((b) => ratio(a, b))));
    bestFirst.unshift(...remaining.splice(worstRatios.indexOf(Math.max(...worstRatios)), 1));
  }
  const statistics = new Float64Array(resampled[0].length);
  let observed = 0;
  return bestFirst
    .map((model, rank): Elimination => {
      for (const other of bestFirst.slice(0, rank)) {
        accumulate(statistics, resampled[model], resampled[other], precision(model, other), squared);
        observed = squared ? observed + ratio(model, other) ** 2 : Math.max(observed, Math.abs(ratio(model, other)));
      }
      return [model, shareAtLeast(statistics, observed)];
    })
    .reverse();
}

function maxEliminations(means: readonly number[], resampled: readonly Float64Array[]): Elimination[] {
  const remaining = means.map((_, model) => model);
  const eliminations: Elimination[] = [];
  while (remaining.length > 0) {
    const average = new Float64Array(resampled[0].length);
    const statistics = new Float64Array(average.length);
    for (const model of remaining) addScaled(average, 1 / remaining.length, resampled[model]);
    const ratios = remaining.map((model) => {
      const [own, precision] = [resampled[model], precisionOf(resampled[model], average)];
      for (let resample = 0; resample < own.length; resample++)
        statistics[resample] = Math.max(statistics[resample], (own[resample] - average[resample]) * precision);
      return ratioOf(sum(remaining.map((other) => means[model] - means[other])) / remaining.length, precision);
    });
    const worst = Math.max(...ratios);
    eliminations.push([remaining.splice(ratios.indexOf(worst), 1)[0], shareAtLeast(statistics, worst)]);
  }
  return eliminations;
}

/** The model confidence set of Hansen, Lunde and Nason (2011). Models with the same losses are tested as one, and share its p-value. */
export function modelConfidenceSet(
  losses: Readonly<Record<string, ArrayLike<number>>>,
  settings: ConfidenceSetSettings = {},
): ConfidenceSet {
  const names = Object.keys(losses);
  if (names.length < 2) throw new InputError(`a model confidence set needs at least 2 models, not ${names.length}`);
  const days = losses[names[0]].length;
  if (days < 10)
    throw new InputError(
      `too few values: a model confidence set needs at least 10 rows of losses, and there are ${days}`,
    );
  const {
    statistic = 'range',
    bootstrap = 'block',
    blockLength = Math.min(12, Math.floor(days / 5)),
    resamples = 10_000,
    confidence = 0.9,
    seed = 1,
  } = settings;
  requireOneOf('statistic', statistic, MCS_STATISTICS);
  requireOneOf('bootstrap', bootstrap, ['block', 'stationary']);
  requireInteger('the block length', blockLength, 1, Math.floor(days / 2));
  requireInteger('the number of resamples', resamples, 100, 1_000_000);
  if (!(confidence > 0 && confidence < 1))
    throw new InputError(`the confidence must lie between 0 and 1, not ${confidence}`);

  const series = names.map((name) => finiteArray(name, losses[name], days));
  const twins = series.map(
    (values) => series.find((other) => other.every((loss, day) => loss === values[day])) ?? values,
  );
  const distinct = [...new Set(twins)];
  const means = distinct.map(mean);
  const resampled = resampledMeans(
    distinct,
    { bootstrap, blockLength, resamples },
    new RandomStream(seed, 'model confidence set'),
  );
  const eliminations =
    statistic === 'max'
      ? maxEliminations(means, resampled)
      : pairwiseEliminations(means, resampled, statistic === 'semi-quadratic');
  const byModel: number[] = [];
  let highest = 0;
  for (const [model, pValue] of eliminations) byModel[model] = highest = Math.max(highest, pValue);
  const pValues = Object.fromEntries(names.map((name, index) => [name, byModel[distinct.indexOf(twins[index])]]));
  return {
    statistic,
    bootstrap,
    blockLength,
    resamples,
    confidence,
    pValues,
    included: names.filter((name) => pValues[name] >= 1 - confidence - 1e-12),
  };
}
