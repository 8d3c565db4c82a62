/**
 * A likelihood under normal shocks and a constant mean, with its gradient, in one or two loops that store next to nothing.
 * It is several times faster than the general likelihood, which still judges whether a fit has converged.
 */
import type { GaussianInput, GaussianScore } from '../model.js';

/**
 * `values` holds the start variance, 1 if it is pinned, and the parameters. It gives the log-likelihood, the derivative by
 * the log start variance, and those by the parameters. It touches no object, whose change of shape would cost its machine code.
 */
export type FusedLoop = (values: Float64Array, returns: Float64Array, arrays: readonly Float64Array[]) => number[];

export function fusedScore(
  names: readonly string[],
  loop: FusedLoop,
): (input: GaussianInput, arrays?: readonly Float64Array[]) => GaussianScore {
  const values = new Float64Array(2 + names.length);
  let rehearsals = 10;
  return ({ parameters, returns, startVariance, pinned }, arrays = []) => {
    values[0] = startVariance;
    values[1] = Number(pinned);
    for (let index = 0; index < names.length; index++) values[2 + index] = parameters[names[index]] ?? 0;
    // V8 compiles a function whose first call is long before it knows the types outside the loop, and then boxes each sum.
    for (; rehearsals > 0; rehearsals--) loop(values, returns.subarray(0, 4), arrays);
    const results = loop(values, returns, arrays);
    const gradient: Record<string, number> = {};
    for (let index = 0; index < names.length; index++) gradient[names[index]] = results[2 + index];
    return { logLikelihood: results[0], byStart: results[1], gradient };
  };
}
