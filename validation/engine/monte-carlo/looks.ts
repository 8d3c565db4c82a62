/**
 * When a study looks at its claims. Each look spends a share of the chances of a false pass and of a false failure (Lan and
 * DeMets 1983). The shares sum to 1, so by the union bound stopping early makes neither more likely than one look would.
 */
import type { Profile } from '../claim.js';

export interface Look {
  /** The replications so far, as a multiple of the cell's usual number. */
  readonly times: number;
  readonly share: number;
}

export const ONE_LOOK: readonly Look[] = [{ times: 1, share: 1 }];

const looks = (times: readonly number[], shares: readonly number[]): Look[] =>
  times.map((each, index) => ({ times: each, share: shares[index] }));

export const LOOKS: Readonly<Record<Profile, readonly Look[]>> = {
  quick: looks([0.25, 0.5, 1, 1.5, 2, 3, 5, 8], [0.04, 0.08, 0.33, 0.2, 0.12, 0.1, 0.07, 0.06]),
  full: looks([0.25, 0.5, 1, 2], [0.25, 0.25, 0.3, 0.2]),
};

/** An early look has at least 50 replications, so that a mean's interval can be trusted. */
export function replicationsAt({ times }: Look, usual: number): number {
  return Math.max(Math.min(usual, 50), Math.ceil(times * usual));
}

/** The looks up to `budget` times the usual number. The last takes over the shares of those that are left out. */
export function looksWithin(all: readonly Look[], budget = Infinity): Look[] {
  const kept = all.filter(({ times }) => times <= budget);
  const spent = kept.slice(0, -1).reduce((total, { share }) => total + share, 0);
  return kept.with(-1, { ...kept[kept.length - 1], share: 1 - spent });
}
