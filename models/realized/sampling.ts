import { tabulate } from '../numerics/vectors.js';
import {
  bipowerVariation,
  realizedAbsoluteDeviation,
  realizedKernel,
  realizedTailRisk,
  realizedVariance,
} from './measures.js';

/** One session's prices in time order. Times are seconds on any one clock; log prices are 100 × log price. */
export interface SessionPrices {
  readonly times: Float64Array;
  readonly logPrices: Float64Array;
}

export interface Grid {
  /** The session's start, on which the grid is anchored. */
  readonly start: number;
  /** Seconds between samples. */
  readonly every: number;
}

/**
 * Returns on a regular grid, each grid point taking the last price at or before it. They run from the first price to the
 * last, so they sum to the open-to-close return, and hours without trading before or after add no zero returns.
 */
export function previousTickReturns({ times, logPrices }: SessionPrices, { start, every }: Grid): Float64Array {
  const firstPoint = Math.floor((times[0] - start) / every) + 1;
  const lastPoint = Math.max(firstPoint, Math.ceil((times[times.length - 1] - start) / every));
  let tick = 0;
  return tabulate(lastPoint - firstPoint + 1, (point) => {
    const before = logPrices[tick];
    while (tick + 1 < times.length && times[tick + 1] <= start + (firstPoint + point) * every) tick++;
    return logPrices[tick] - before;
  });
}

export interface SessionMeasures {
  readonly rv: number;
  /** From every price in the session, not from the grid: the kernel is built to withstand their noise. */
  readonly rk: number;
  readonly bv: number;
  readonly rad: number;
  readonly rvar: number;
  readonly res: number;
  readonly intervals: number;
}

export function sessionMeasures(prices: SessionPrices, grid: Grid, level?: number): SessionMeasures {
  const returns = previousTickReturns(prices, grid);
  const { logPrices } = prices;
  return {
    rv: realizedVariance(returns),
    rk: realizedKernel(tabulate(logPrices.length - 1, (tick) => logPrices[tick + 1] - logPrices[tick])),
    bv: bipowerVariation(returns),
    rad: realizedAbsoluteDeviation(returns),
    ...realizedTailRisk(returns, level),
    intervals: returns.length,
  };
}
