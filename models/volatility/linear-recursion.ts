import { addScaled, columns } from '../numerics/vectors.js';
import type { Link, Recursion, RecursionInput } from './model.js';

interface LinearTerms {
  readonly days: number;
  readonly link: Link;
  /** By coefficient name, each with days + 1 entries. They may be refilled before each run. */
  readonly regressors: Readonly<Record<string, Float64Array>>;
  /** The coefficients of the lagged states, from lag 1. */
  readonly lagNames: readonly string[];
}

export interface LinearRecursion extends Recursion {
  readonly byStart: Float64Array;
  run(input: Omit<RecursionInput, 'distribution' | 'shocks' | 'shockSlopes'>): void;
}

/** state[t] = intercept + weight × input[t] + beta × state[t − 1], from day `from` on. */
function carryFirstOrder(
  state: Float64Array,
  input: Float64Array,
  from: number,
  before: number,
  intercept: number,
  weight: number,
  beta: number,
): void {
  let previous = +before;
  for (let t = from; t < state.length; t++) state[t] = previous = intercept + weight * input[t] + beta * previous;
}

/** stateₜ = ω + Σ coefficient × regressorₜ + Σ βⱼ stateₜ₋ⱼ: the common core of GARCH, HEAVY, HAR and Realized GARCH. */
export function linearRecursion(terms: LinearTerms): LinearRecursion {
  const { days, link, regressors, lagNames } = terms;
  const names = Object.keys(regressors);
  const order = lagNames.length;
  const padded = new Float64Array(order + days + 1);
  const state = padded.subarray(order);
  const [ones, ...carry] = columns(order + 1, days + 1);
  const laggedStates = lagNames.map((name, index) => [name, padded.subarray(order - index - 1, order - index + days)]);
  const byStart = new Float64Array(Math.min(days, 32));

  const run: LinearRecursion['run'] = ({ parameters, startVariance, pinned }) => {
    const start = link === 'log' ? Math.log(startVariance) : startVariance;
    const betas = lagNames.map((name) => parameters[name]);
    const from = pinned ? 1 : 0;
    const single = order === 1 && names.length === 1;
    if (!single) {
      state.fill(parameters.omega);
      for (const name of names) addScaled(state, parameters[name], regressors[name]);
    }
    padded.fill(start, 0, order + from);
    if (single)
      carryFirstOrder(state, regressors[names[0]], from, start, parameters.omega, parameters[names[0]], betas[0]);
    else if (order === 1) carryFirstOrder(state, state, from, start, 0, 1, betas[0]);
    else {
      for (let t = order + from; t < padded.length; t++) {
        for (let lag = 1; lag <= order; lag++) padded[t] += betas[lag - 1] * padded[t - lag];
      }
    }
    byStart.fill(0);
    betas.forEach((beta, index) => {
      carry[index].fill(beta);
      for (let t = 0; t <= index; t++) byStart[t] += link === 'log' ? beta : beta * startVariance;
    });
  };

  const direct = { omega: ones.fill(1), ...regressors, ...Object.fromEntries(laggedStates) };
  return { state, direct, carry, byShock: [], byStart, run };
}
