import { choleskyFactor, choleskySolve } from '../numerics/cholesky.js';
import { addScaled, dot, tabulate } from '../numerics/vectors.js';
import { constrainedStep, type LinearConstraint } from './quadratic-step.js';

export interface FeasibleRegion {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Smooth functions that may not be negative. The optimiser slides along their boundaries. */
  slacks(point: Float64Array): number[];
  /** Any further condition. The optimiser only steps back from it. */
  admits(point: Float64Array): boolean;
}

export function contains(region: FeasibleRegion, point: Float64Array): boolean {
  const bounded = point.every((value, index) => value >= region.lower[index] && value <= region.upper[index]);
  return bounded && region.slacks(point).every((slack) => slack >= 0) && region.admits(point);
}

/** One standard error of each parameter with the others held fixed: the unit in which steps are measured. */
export function scalesOf(curvature: Float64Array, size: number): Float64Array {
  return tabulate(size, (index) => 1 / Math.sqrt(curvature[index * (size + 1)]));
}

function linearized(region: FeasibleRegion, point: Float64Array, scales: Float64Array): LinearConstraint[] {
  const rows = region.slacks(point).map((slack) => ({ slack, normal: new Float64Array(point.length) }));
  const moved = point.slice();
  point.forEach((value, index) => {
    const step = Math.min(1e-4 * scales[index], 1e-5 * (1 + Math.abs(value)));
    moved[index] = value + step;
    const above = region.slacks(moved);
    moved[index] = value - step;
    region.slacks(moved).forEach((below, row) => (rows[row].normal[index] = (above[row] - below) / (2 * step)));
    moved[index] = value;
  });
  return rows;
}

function boundsAt({ lower, upper }: FeasibleRegion, point: Float64Array): LinearConstraint[] {
  const bounds: LinearConstraint[] = [];
  point.forEach((value, index) => {
    const normal = (sign: number): Float64Array => new Float64Array(point.length).fill(sign, index, index + 1);
    if (lower[index] > -Infinity) bounds.push({ normal: normal(1), slack: value - lower[index] });
    if (upper[index] < Infinity) bounds.push({ normal: normal(-1), slack: upper[index] - value });
  });
  return bounds;
}

function clamped(region: FeasibleRegion, point: Float64Array, step: Float64Array, share: number): Float64Array {
  return tabulate(point.length, (index) => {
    const value = point[index];
    const move = share * step[index];
    const rounding = 1e-9 * Math.abs(move);
    if (value + move <= region.lower[index] + rounding) return region.lower[index];
    return value + move >= region.upper[index] - rounding ? region.upper[index] : value + move;
  });
}

/** The maximum of the quadratic model gᵀd − ½ dᵀBd over the linearised region; undefined if B cannot be factored. */
export function modelStep(
  region: FeasibleRegion,
  point: Float64Array,
  gradient: Float64Array,
  curvature: Float64Array,
): Float64Array | undefined {
  const size = point.length;
  const factor = choleskyFactor(curvature, size, 1e-13) ?? choleskyFactor(curvature, size, 1e-8);
  if (!factor) return undefined;
  const freeStep = choleskySolve(factor, gradient);
  const isWithinBounds = freeStep.every(
    (move, index) => point[index] + move >= region.lower[index] && point[index] + move <= region.upper[index],
  );
  const step = isWithinBounds ? freeStep : constrainedStep(factor, freeStep, boundsAt(region, point));
  if (region.slacks(clamped(region, point, step, 1)).every((slack) => slack >= 0)) return step;
  // A constraint may turn the step against a bound that the free step kept.
  const constraints = [...boundsAt(region, point), ...linearized(region, point, scalesOf(curvature, size))];
  return constrainedStep(factor, freeStep, constraints);
}

/** point + share × step, put exactly on any bound it reaches and drawn back onto any curved constraint it crosses. */
export function feasibleMove(
  region: FeasibleRegion,
  point: Float64Array,
  step: Float64Array,
  share: number,
  scales: Float64Array,
): Float64Array | undefined {
  let trial = clamped(region, point, step, share);
  for (let round = 0; round < 8; round++) {
    if (region.slacks(trial).every((slack) => slack >= 0)) return region.admits(trial) ? trial : undefined;
    const here = trial;
    const correction = new Float64Array(point.length);
    for (const { slack, normal } of linearized(region, here, scales)) {
      if (slack >= 0) continue;
      const push = normal.map((slope, index) =>
        here[index] > region.lower[index] && here[index] < region.upper[index] ? slope * scales[index] ** 2 : 0,
      );
      addScaled(correction, (2e-15 - slack) / dot(normal, push), push);
    }
    if (!correction.every(Number.isFinite)) return undefined;
    trial = clamped(region, here, correction, 1);
  }
  return undefined;
}
