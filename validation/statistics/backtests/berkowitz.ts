/** Berkowitz's (2001) tests. Under right forecasts, the normal quantiles of the probabilities are independent N(0, 1). */
import { minimizeScalar } from '../../../models/numerics/calculus.js';
import { normalCdf, normalQuantile } from '../../../models/numerics/special.js';
import { centered, sum } from '../../../models/numerics/statistics.js';
import { dot } from '../../../models/numerics/vectors.js';
import { NEEDS_PROBABILITY, varies, type BacktestData, type TestOutcome } from './backtest.js';
import { chiSquareTest } from './coverage.js';

/** A probability of 0 or 1 was rounded to that. It goes just beyond the others, and at least to half a day's share. */
function normalScores(probability: Float64Array, days: number): Float64Array {
  let nearest = 1 / days;
  for (let t = 0; t < probability.length; t++)
    if (probability[t] > 0 && probability[t] < 1) nearest = Math.min(nearest, probability[t], 1 - probability[t]);
  const scores = probability.slice();
  for (let t = 0; t < scores.length; t++)
    scores[t] = scores[t] === 1 ? -normalQuantile(nearest / 2) : normalQuantile(scores[t] || nearest / 2);
  return scores;
}

/** LR of an AR(1) with free mean and variance, given the first day, against χ²(3). σ² has the divisor n − 1. */
export function berkowitz({ probability }: BacktestData): TestOutcome {
  if (!probability) return NEEDS_PROBABILITY;
  const scores = normalScores(probability, probability.length);
  if (!varies(scores)) return { unavailable: 'the probabilities are constant' };
  const deviations = centered(scores);
  const [earlier, later] = [deviations.subarray(0, -1), deviations.subarray(1)];
  const squares = dot(later, later) - dot(later, earlier) ** 2 / dot(earlier, earlier);
  const variance = (squares + deviations[0] ** 2) / later.length;
  return chiSquareTest(Math.max(0, dot(scores, scores, 1) - later.length * Math.log(variance) - squares / variance), 3);
}

/** LR of a normal with free mean and variance, censored at the level, against χ²(2). */
export function berkowitzTail({ probability, level }: BacktestData): TestOutcome {
  if (!probability) return NEEDS_PROBABILITY;
  const limit = normalQuantile(level);
  const depths = normalScores(
    probability.filter((value) => value < level),
    probability.length,
  ).map((score) => limit - score);
  const [count, total, squares] = [depths.length, sum(depths), dot(depths, depths)];
  const censored = probability.length - count;
  if (count === 0) return chiSquareTest(-2 * censored * Math.log1p(-level), 2);
  if (censored === 0 && !varies(depths)) return { unavailable: 'the probabilities are constant' };
  // With the limit at `place` standard deviations from the mean, the best 1/σ solves a quadratic.
  const at = (
    place: number,
    precision = (place * total + Math.sqrt((place * total) ** 2 + 4 * count * squares)) / (2 * squares),
  ): number =>
    count * Math.log(precision) -
    0.5 * (count * place ** 2 - 2 * place * precision * total + precision ** 2 * squares) +
    censored * Math.log(normalCdf(-place));
  return chiSquareTest(Math.max(0, 2 * (at(minimizeScalar((place) => -at(place), -6, 6)) - at(limit, 1))), 2);
}
