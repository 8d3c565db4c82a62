import type { Parameters } from '../models/parameters.js';
import { between, type ProcessOptions, type VolatilityProcess } from './process.js';

/** Engle and Bollerslev (1986). */
export function igarchProcess(): VolatilityProcess {
  return {
    typical: {
      parameters: { mu: 0.03, omega: 0.02, alpha: 0.15 },
      source: 'round values near those of the S&P 500',
      fewestDays: 1500,
    },
    region(unit) {
      const alpha = between(unit('news'), 0.01, 0.6);
      return { omega: alpha ** 2, alpha };
    },
    path({ parameters: { omega, alpha }, z, initialVariance }) {
      const variance = [initialVariance];
      for (let t = 1; t < z.length; t++)
        variance.push(omega + alpha * variance[t - 1] * z[t - 1] ** 2 + (1 - alpha) * variance[t - 1]);
      return { variance };
    },
  };
}

/** RiskMetrics (J.P. Morgan 1996). As a process its variance falls to zero (Nelson 1990): for λ = 0.94, by half in 220 days. */
export function ewmaProcess({ lambda: decay = 0.94 }: ProcessOptions = {}): VolatilityProcess {
  const estimated = decay === 'estimate';
  return {
    typical: { parameters: estimated ? { lambda: 0.94 } : {}, source: 'RiskMetrics', fewestDays: 1500 },
    region: (unit): Parameters => (estimated ? { lambda: between(unit('persistence'), 0.9, 0.995) } : {}),
    path({ parameters: { lambda = Number(decay) }, z, initialVariance }) {
      const variance = [initialVariance];
      for (let t = 1; t < z.length; t++)
        variance.push(lambda * variance[t - 1] + (1 - lambda) * variance[t - 1] * z[t - 1] ** 2);
      return { variance };
    },
  };
}
