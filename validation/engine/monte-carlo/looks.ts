/**
 * When a study looks at its claims. Each look spends a share of the chances of a false pass and of a false failure (Lan and
 * DeMets 1983). The shares sum to 1, so stopping early makes neither more likely than one look would.
 */
import { solveIncreasing } from '../../../models/numerics/calculus.js';
import { normalCdf, normalDensity, normalQuantile } from '../../../models/numerics/special.js';
import { sum } from '../../../models/numerics/statistics.js';
import { tabulate } from '../../../models/numerics/vectors.js';
import type { Boundary, Profile } from '../claim.js';

/** The chance that a claim whose truth is at the edge of its tolerance passes. */
export const FALSE_PASS = 0.025;

export interface Look extends Boundary {
  /** The replications so far, as a multiple of the cell's usual number. */
  readonly times: number;
}

type PlannedLook = Omit<Look, 'passZ'>;

export const ONE_LOOK: Look = { times: 1, share: 1, passZ: -normalQuantile(FALSE_PASS) };

const planned = (times: readonly number[], percents: readonly number[]): PlannedLook[] =>
  times.map((each, index) => ({ times: each, share: percents[index] / 100 }));

const PLANS: Readonly<Record<Profile, readonly PlannedLook[]>> = {
  quick: planned([0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6.5, 8], [4, 7, 8, 14, 17, 8, 9, 5, 5, 6, 5, 4, 8]),
  full: planned([0.25, 0.5, 1, 2], [25, 25, 30, 20]),
};

/** An early look has at least 50 replications, so that a mean's interval can be trusted. */
export function replicationsAt({ times }: PlannedLook, usual: number): number {
  return Math.max(Math.min(usual, 50), Math.ceil(times * usual));
}

const NODES = 120;

/**
 * Successive estimates share their replications, so a look need not pay again for runs that an earlier one has passed.
 * The running total is Brownian motion, whose density among the open runs is carried from look to look by Simpson's rule
 * (Armitage, McPherson and Rowe 1969).
 */
function withBoundaries(looks: readonly PlannedLook[]): Look[] {
  let open: { totals: Float64Array; masses: Float64Array } = { totals: Float64Array.of(0), masses: Float64Array.of(1) };
  return looks.map((look, index) => {
    const { totals, masses } = open;
    const [spread, stride] = [look.times, look.times - (looks[index - 1]?.times ?? 0)].map(Math.sqrt);
    const overOpen = (term: (move: number) => number, total: number): number =>
      sum(masses.map((mass, node) => mass * term((totals[node] - total) / stride)));
    const density = (total: number): number => overOpen(normalDensity, total) / stride;
    const boundary = solveIncreasing(
      (total) => FALSE_PASS * look.share - overOpen(normalCdf, total),
      density,
      2 * spread,
    );
    const width = (boundary + 6 * spread) / NODES;
    const nodes = tabulate(NODES + 1, (node) => boundary - node * width);
    const weight = (node: number): number => (width / 3) * (node % NODES === 0 ? 1 : 2 + 2 * (node % 2));
    open = { totals: nodes, masses: nodes.map((total, node) => weight(node) * density(total)) };
    return { ...look, passZ: boundary / spread };
  });
}

const known = new Map<string, readonly Look[]>();

/** The looks up to `budget` times the usual number. The last takes over the shares of those that are left out. */
export function looksWithin(profile: Profile, budget = Infinity): readonly Look[] {
  const kept = PLANS[profile].filter(({ times }) => times <= budget);
  const spent = sum(kept.slice(0, -1).map(({ share }) => share));
  const key = `${profile} ${kept.length}`;
  const looks = known.get(key) ?? withBoundaries(kept.with(-1, { ...kept[kept.length - 1], share: 1 - spent }));
  known.set(key, looks);
  return looks;
}
