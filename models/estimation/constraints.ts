import { distributionFamily } from '../distributions/families.js';
import { isStable } from '../numerics/arma.js';
import { sum } from '../numerics/statistics.js';
import type { Parameters } from '../parameters.js';
import type { VolatilityModel } from '../volatility/model.js';
import { lagPolynomials } from '../volatility/theory.js';
import { isStationaryAndInvertible } from './mean-equation.js';

/** Stationarity is an open condition; estimates stop this far short of it. */
const MARGIN = 1e-6;

export interface ConstraintSet {
  nameOf(index: number): string;
  slacks(parameters: Parameters): number[];
  admits(parameters: Parameters): boolean;
}

/**
 * A model's own constraints and, if asked, stationarity. A real root reaches ±1 where the lag polynomial vanishes at
 * ±1, which is a smooth boundary to slide along; complex roots are caught by `admits`.
 */
export function constraintsOf(model: VolatilityModel, stationary: boolean): ConstraintSet {
  const family = distributionFamily(model.distribution);
  // A search asks several times about each point, and the dynamics may take a quadrature.
  let last: { parameters: Parameters; lags: (readonly number[])[] } | undefined;
  const polynomials = (parameters: Parameters): (readonly number[])[] => {
    if (!stationary) return [];
    if (last?.parameters !== parameters)
      last = { parameters, lags: lagPolynomials(model.dynamics(parameters, family.at(parameters))) };
    return last.lags;
  };
  return {
    nameOf: (index) => model.constraints[index]?.name ?? 'stationarity',
    slacks(parameters) {
      const slacks = model.constraints.map((constraint) => constraint.slack(parameters));
      for (const lags of polynomials(parameters)) {
        slacks.push(
          1 - MARGIN - sum(lags),
          1 - MARGIN - sum(lags.map((weight, index) => (index % 2 === 0 ? -weight : weight))),
        );
      }
      return slacks;
    },
    admits: (parameters) => isStationaryAndInvertible(parameters) && polynomials(parameters).every(isStable),
  };
}
