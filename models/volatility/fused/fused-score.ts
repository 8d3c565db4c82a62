/**
 * A likelihood under normal shocks and a constant mean, with its gradient, in one or two loops that store next to nothing.
 * It is several times faster than the general likelihood, and the law `tuned-likelihood` holds the two equal.
 */
import { columns } from '../../numerics/vectors.js';
import { named } from '../../parameters.js';
import type { GaussianInput, GaussianScore } from '../model.js';

/**
 * `values` holds the start variance, 1 if it is pinned, and the parameters. It gives the log-likelihood, the derivative by
 * the log start variance, those by the parameters, and last any part of the log-likelihood that is the measure's. `daily`
 * has an array for each of those derivatives, which is empty unless each day's is wanted. The loop touches no object, whose
 * change of shape would cost its machine code.
 */
export type FusedLoop = (
  values: Float64Array,
  returns: Float64Array,
  arrays: readonly Float64Array[],
  daily: readonly Float64Array[],
) => number[];

/** Added to an effect that only decays. It would otherwise stay on the least subnormal number, which is slow on some processors. */
export const ABOVE_SUBNORMAL = 1e-150;

export function fusedScore(
  names: readonly string[],
  loop: FusedLoop,
): (input: GaussianInput, arrays?: readonly Float64Array[]) => GaussianScore {
  const values = new Float64Array(2 + names.length);
  const [none, fewDays] = [0, 4].map((days) => columns(1 + names.length, days));
  let daily = none;
  let rehearsals = 10;
  return ({ parameters, returns, startVariance, pinned, byDay }, arrays = []) => {
    values[0] = startVariance;
    values[1] = Number(pinned);
    for (let index = 0; index < names.length; index++) values[2 + index] = parameters[names[index]] ?? 0;
    // V8 compiles a function whose first call is long before it knows the types outside the loop, and then boxes each sum.
    for (; rehearsals > 0 && returns.length >= 4; rehearsals--) loop(values, returns.subarray(0, 4), arrays, fewDays);
    if (byDay && daily[0].length !== returns.length) daily = columns(1 + names.length, returns.length);
    const results = loop(values, returns, arrays, byDay ? daily : none);
    const gradient: Record<string, number> = {};
    for (let index = 0; index < names.length; index++) gradient[names[index]] = results[2 + index];
    return {
      logLikelihood: results[0],
      measurePart: results.length > 2 + names.length ? results[2 + names.length] : 0,
      byStart: results[1],
      gradient,
      daily: byDay ? named(['logH0', ...names], daily) : undefined,
    };
  };
}
