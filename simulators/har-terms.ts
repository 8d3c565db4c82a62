import type { Parameters } from '../models/parameters.js';
import type { ProcessOptions } from './process.js';

export interface HarTerms {
  readonly names: string[];
  /** Days needed before the first term is complete. */
  readonly memory: number;
  /** The sum of each coefficient times its mean of past values, for day t. */
  on(parameters: Parameters, values: readonly number[], t: number): number;
}

/** Huang, Liu and Wang (2016): lags 1, 2-5 and 6-22 in equation 1; lags 1, 1-5 and 1-22 in equation 2. */
export function harTerms({ windows, lags = [1, 5, 22] }: ProcessOptions): HarTerms {
  const names = lags.length === 3 ? ['gammaDay', 'gammaWeek', 'gammaMonth'] : lags.map((lag) => `gammaLag${lag}`);
  return {
    names,
    memory: lags[lags.length - 1],
    on(parameters, values, t) {
      let total = 0;
      for (let term = 0; term < lags.length; term++) {
        const skipped = windows === 'disjoint' && term > 0 ? lags[term - 1] : 0;
        let sum = 0;
        for (let day = t - lags[term]; day < t - skipped; day++) sum += values[day];
        total += (parameters[names[term]] * sum) / (lags[term] - skipped);
      }
      return total;
    },
  };
}
