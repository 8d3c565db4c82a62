import { choleskyFactor, choleskySolve } from '../numerics/cholesky.js';
import { addScaled, dot } from '../numerics/vectors.js';

/** slack + normal · step ≥ 0 */
export interface LinearConstraint {
  readonly normal: Float64Array;
  readonly slack: number;
}

/** Minimises ½ λᵀQλ + cᵀλ over λ ≥ 0, by Lawson and Hanson's (1974) active-set method. */
function nonNegativeMultipliers(coupling: number[][], offsets: readonly number[]): number[] {
  const multipliers = offsets.map(() => 0);
  let active: number[] = [];
  for (let round = 0; round < 3 * offsets.length; round++) {
    const violations = offsets.map((offset, row) => {
      const slack = multipliers.reduce(
        (total, multiplier, column) => total + multiplier * coupling[row][column],
        offset,
      );
      return active.includes(row) || coupling[row][row] === 0 ? 0 : slack / Math.sqrt(coupling[row][row]);
    });
    const worst = Math.min(...violations);
    if (!(worst < -1e-14)) break;
    active.push(violations.indexOf(worst));
    while (active.length > 0) {
      const rows = active;
      const block = Float64Array.from(rows.flatMap((row) => rows.map((column) => coupling[row][column])));
      const factor = choleskyFactor(block, rows.length, 1e-13);
      if (!factor) return multipliers;
      const target = choleskySolve(
        factor,
        rows.map((row) => -offsets[row]),
      );
      const shares = rows.map((row, index) =>
        target[index] > 0 ? 1 : multipliers[row] / (multipliers[row] - target[index]) || 0,
      );
      const share = Math.min(...shares);
      rows.forEach((row, index) => (multipliers[row] += share * (target[index] - multipliers[row])));
      if (share === 1) break;
      multipliers[rows[shares.indexOf(share)]] = 0;
      active = rows.filter((_, index) => index !== shares.indexOf(share));
    }
  }
  return multipliers;
}

/** The step nearest to `freeStep`, in the metric whose Cholesky factor is given, that keeps every constraint. */
export function constrainedStep(
  factor: Float64Array,
  freeStep: Float64Array,
  constraints: readonly LinearConstraint[],
): Float64Array {
  const offsets = constraints.map(({ normal, slack }) => slack + dot(normal, freeStep));
  if (offsets.every((offset) => offset >= 0)) return freeStep;
  const pushes = constraints.map(({ normal }) => choleskySolve(factor, normal));
  const coupling = constraints.map(({ normal }) => pushes.map((push) => dot(normal, push)));
  const step = freeStep.slice();
  nonNegativeMultipliers(coupling, offsets).forEach((multiplier, row) => addScaled(step, multiplier, pushes[row]));
  return step;
}
