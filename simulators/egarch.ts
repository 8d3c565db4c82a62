import { fastExp } from '../models/numerics/elementary.js';
import { expectation } from '../models/distributions/distribution.js';
import { between, persistenceFrom, type VolatilityProcess } from './process.js';

/** Nelson (1991), in the form of Sturesson and Wennström (2023), equation 6. */
export function egarchProcess(): VolatilityProcess {
  return {
    typical: {
      parameters: { mu: 0.03, omega: 0, alpha: 0.17, gamma: -0.11, beta: 0.96 },
      source: 'α, γ and β of Sturesson and Wennström (2023), Table 3',
    },
    // With |γ| ≤ α the filter forgets its errors (it is invertible), which estimation needs.
    region(unit) {
      const alpha = between(unit('alpha'), 0, 0.4);
      return {
        omega: 0,
        alpha,
        gamma: alpha * between(unit('gamma'), -1, 1),
        beta: persistenceFrom(unit('persistence')),
      };
    },
    path({ parameters: { omega, alpha, gamma, beta }, distribution, z, initialVariance }) {
      const meanAbsolute = expectation(distribution, Math.abs);
      const logVariance = [Math.log(initialVariance)];
      for (let t = 1; t < z.length; t++) {
        logVariance.push(
          omega + alpha * (Math.abs(z[t - 1]) - meanAbsolute) + gamma * z[t - 1] + beta * logVariance[t - 1],
        );
      }
      return { variance: logVariance.map((value) => fastExp(value)) };
    },
  };
}
