/** The Basel Committee's rules on counts of violations. */
import { binomialCdf } from '../../../models/numerics/special.js';
import type { BacktestData } from './backtest.js';
import type { HitCount } from './coverage.js';

export interface TrafficLight {
  readonly zone: 'green' | 'yellow' | 'red';
  /** Of this many violations or fewer, if the VaR is right. */
  readonly cumulativeProbability: number;
}

/** Yellow from a cumulative probability of 95%, red from 99.99% (Basel Committee on Banking Supervision 1996). */
export function trafficLight({ hitCount, days, level }: HitCount): TrafficLight {
  const cumulativeProbability = binomialCdf(hitCount, days, level);
  // In a very short sample even no violation at all is that likely, and is no cause for alarm.
  const zone =
    cumulativeProbability < 0.95 || hitCount === 0 ? 'green' : cumulativeProbability < 0.9999 ? 'yellow' : 'red';
  return { zone, cumulativeProbability };
}

export const YEAR = 250;

export interface YearOfViolations {
  readonly hits: number;
  readonly zone: TrafficLight['zone'];
}

/** One entry for each day that ends a window of 250. */
export function rollingTrafficLight({ hits, level }: BacktestData): YearOfViolations[] {
  const zones: TrafficLight['zone'][] = [];
  const windows: YearOfViolations[] = [];
  for (let day = 0, count = 0; day < hits.length; day++) {
    count += hits[day] - (day >= YEAR ? hits[day - YEAR] : 0);
    if (day >= YEAR - 1)
      windows.push({ hits: count, zone: (zones[count] ??= trafficLight({ hitCount: count, days: YEAR, level }).zone) });
  }
  return windows;
}

export interface DeskLimit {
  /** A desk with more violations than this in the last 250 days may not use its internal model. */
  readonly limit: number;
  readonly latest: number;
  readonly breached: boolean;
  /** The most in any window, and the number of windows over the limit. */
  readonly worst: number;
  readonly daysBreached: number;
}

/** MAR32.19, which sets a limit at 99% and at 97.5% only. */
export function deskLimit(windows: readonly YearOfViolations[], level: number): DeskLimit | undefined {
  const limit = level === 0.01 ? 12 : level === 0.025 ? 30 : undefined;
  const latest = windows.at(-1)?.hits;
  if (limit === undefined || latest === undefined) return undefined;
  const worst = windows.reduce((most, { hits }) => Math.max(most, hits), 0);
  return {
    limit,
    latest,
    breached: latest > limit,
    worst,
    daysBreached: windows.filter(({ hits }) => hits > limit).length,
  };
}
