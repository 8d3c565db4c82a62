import { between, persistenceFrom, type VolatilityProcess } from './process.js';

/** Engle and Lee (1999). The trend starts at the first variance. */
export function componentGarchProcess(): VolatilityProcess {
  return {
    typical: {
      parameters: { mu: 0.03, omega: 0.015, alpha: 0.15, beta: 0.5, rho: 0.985, phi: 0.05 },
      source: 'round values with components far enough apart to be told from each other',
      lengthFactor: 3,
    },
    region(unit) {
      const rho = persistenceFrom(unit('persistence'));
      const short = rho * between(unit('short'), 0, 0.95);
      const alpha = short * between(unit('news'), 0, 0.6);
      const beta = short - alpha;
      return { omega: 1 - rho, alpha, beta, rho, phi: Math.min(0.2, beta) * unit('phi') };
    },
    path({ parameters: { omega, alpha, beta, rho, phi }, z, initialVariance }) {
      const variance = [initialVariance];
      let trend = initialVariance;
      for (let t = 1; t < z.length; t++) {
        const square = variance[t - 1] * z[t - 1] ** 2;
        const transitory = alpha * (square - trend) + beta * (variance[t - 1] - trend);
        trend = omega + rho * trend + phi * (square - variance[t - 1]);
        variance.push(trend + transitory);
      }
      return { variance };
    },
  };
}
