import { fastExp } from '../models/numerics/elementary.js';
import { between, persistenceFrom, type VolatilityProcess } from './process.js';
import { normalMeasurementError } from './realized-garch.js';

/** Hansen and Huang (2016), with one realized measure. */
export function realizedEgarchProcess(): VolatilityProcess {
  return {
    typical: {
      parameters: {
        mu: 0.02,
        omega: 0,
        beta: 0.97,
        gamma: 0.3,
        tau1: -0.12,
        tau2: 0.04,
        xi: -0.4,
        phi: 1,
        delta1: -0.1,
        delta2: 0.1,
        sigmaU: 0.45,
      },
      source: 'round values near those of the S&P 500',
    },
    region(unit) {
      const beta = persistenceFrom(unit('persistence'));
      const phi = between(unit('phi'), 0.5, 1.5);
      const gamma = (beta * between(unit('feedback'), 0.1, 0.6)) / phi;
      // The news shrinks near a unit root, so that log h keeps a standard deviation below about 2.
      const size = Math.min(1, 4 * Math.sqrt(1 - beta ** 2));
      const delta2 = size * between(unit('delta2'), 0, 0.15);
      return {
        omega: 0,
        beta,
        gamma,
        tau1: size * between(unit('tau1'), -0.15, 0.15),
        // Below γδ₂ a large shock lowers the filtered variance, which makes the next z larger still.
        tau2: gamma * delta2 + size * between(unit('tau2'), 0.005, 0.03),
        xi: between(unit('xi'), -1, 1),
        phi,
        delta1: size * between(unit('delta1'), -0.2, 0.2),
        delta2,
        sigmaU: size * between(unit('sigmaU'), 0.1, 0.8),
      };
    },
    ...normalMeasurementError,
    path({ parameters: { omega, beta, gamma, tau1, tau2, xi, phi, delta1, delta2 }, z, u, initialVariance }) {
      const logVariance = [Math.log(initialVariance)];
      for (let t = 1; t < z.length; t++)
        logVariance.push(
          omega + beta * logVariance[t - 1] + tau1 * z[t - 1] + tau2 * (z[t - 1] ** 2 - 1) + gamma * u[t - 1],
        );
      const logMeasure = logVariance.map(
        (value, t) => xi + phi * value + delta1 * z[t] + delta2 * (z[t] ** 2 - 1) + u[t],
      );
      return {
        variance: logVariance.map((value) => fastExp(value)),
        measure: logMeasure.map((value) => fastExp(value)),
      };
    },
  };
}
