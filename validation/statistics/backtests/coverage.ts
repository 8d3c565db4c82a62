/** Tests that look at the violations alone. */
import type { TestResult } from '../../../models/estimation/fit-volatility.js';
import { minimizeScalar } from '../../../models/numerics/calculus.js';
import { fastExp } from '../../../models/numerics/elementary.js';
import { binomialMass, chiSquareSurvival } from '../../../models/numerics/special.js';
import { sum } from '../../../models/numerics/statistics.js';
import { tooFewViolations, type BacktestData, type TestOutcome } from './backtest.js';

/** The Bernoulli log-likelihood, by default at its maximum, with 0 log 0 = 0. */
function bernoulli(ones: number, trials: number, probability = ones / trials): number {
  return (
    (ones > 0 ? ones * Math.log(probability) : 0) + (trials > ones ? (trials - ones) * Math.log1p(-probability) : 0)
  );
}

export function chiSquareTest(statistic: number, degreesOfFreedom: number): TestResult {
  return { statistic, pValue: chiSquareSurvival(statistic, degreesOfFreedom) };
}

export interface HitCount {
  readonly hitCount: number;
  readonly days: number;
  readonly level: number;
}

const countOf = ({ hitCount, hits, level }: BacktestData): HitCount => ({ hitCount, days: hits.length, level });

/** LR = −2 log of the likelihood at the level over that at the observed rate, against χ²(1) (Kupiec 1995). */
export function kupiecFromCount({ hitCount, days, level }: HitCount): TestResult {
  return chiSquareTest(Math.max(0, 2 * (bernoulli(hitCount, days) - bernoulli(hitCount, days, level))), 1);
}

export function kupiec(data: BacktestData): TestResult {
  return kupiecFromCount(countOf(data));
}

/** The binomial probability of the counts that `included` picks. */
export function binomialShare(
  { days, level }: Omit<HitCount, 'hitCount'>,
  included: (hitCount: number) => boolean,
): number {
  let total = 0;
  for (let count = 0; count <= days; count++) {
    const mass = binomialMass(count, days, level);
    if (mass === 0 && count > days * level) break;
    if (mass > 0 && included(count)) total += mass;
  }
  return Math.min(1, total);
}

/** Kupiec's statistic against its exact binomial distribution. */
export function kupiecExact(data: BacktestData): TestResult {
  const counts = countOf(data);
  const { statistic } = kupiecFromCount(counts);
  return {
    statistic,
    pValue: binomialShare(
      counts,
      (hitCount) => kupiecFromCount({ ...counts, hitCount }).statistic >= statistic - 1e-10,
    ),
  };
}

/** Independent violations against a first-order Markov chain, χ²(1) (Christoffersen 1998). */
export function independence({ hits, hitCount }: BacktestData): TestResult {
  const transitions = hits.length - 1;
  const afterHit = hitCount - hits[transitions];
  const laterHits = hitCount - hits[0];
  let repeats = 0;
  for (let day = 1; day < hits.length; day++) repeats += hits[day] * hits[day - 1];
  const markov = bernoulli(repeats, afterHit) + bernoulli(laterHits - repeats, transitions - afterHit);
  return chiSquareTest(Math.max(0, 2 * (markov - bernoulli(laterHits, transitions))), 1);
}

/** The sum of the two statistics above, against χ²(2) (Christoffersen 1998). */
export function conditionalCoverage(data: BacktestData): TestResult {
  return chiSquareTest(kupiec(data).statistic + independence(data).statistic, 2);
}

/** Exponential against Weibull waits between violations, with the first and last censored (Christoffersen and Pelletier 2004). */
export function duration({ hits, hitCount }: BacktestData): TestOutcome & { weibullShape?: number } {
  if (hitCount < 3) return tooFewViolations(hitCount, 3);
  const logWaits: number[] = [];
  const logCensored: number[] = [];
  let last = -1;
  for (let day = 0; day < hits.length; day++) {
    if (hits[day] === 0) continue;
    if (day > 0) (last < 0 ? logCensored : logWaits).push(Math.log(day - last));
    last = day;
  }
  if (last < hits.length - 1) logCensored.push(Math.log(hits.length - 1 - last));
  const all = [...logWaits, ...logCensored];
  const [complete, logTotal] = [logWaits.length, sum(logWaits)];
  const profile = (shape: number): number => {
    let exposure = 0;
    for (const logWait of all) exposure += fastExp(shape * logWait);
    return complete * (Math.log((shape * complete) / exposure) - 1) + (shape - 1) * logTotal;
  };
  const weibullShape = minimizeScalar((shape) => -profile(shape), 0.01, 10);
  return { ...chiSquareTest(Math.max(0, 2 * (profile(weibullShape) - profile(1))), 1), weibullShape };
}
