import { between, persistenceFrom, type ProcessOptions, type VolatilityProcess } from './process.js';

/** Sturesson and Wennström (2023), equations 9 and 10; with the log link, Creal, Koopman and Lucas (2013). */
export function tGasProcess({ link = 'variance' }: ProcessOptions = {}): VolatilityProcess {
  return {
    typical: {
      parameters: { mu: 0.03, omega: link === 'log' ? 0 : 0.03, alpha: 0.07, beta: 0.97, shape: 9.56 },
      source: 'A, B and ν of Sturesson and Wennström (2023), Table 3',
      lengthFactor: 2,
    },
    region(unit) {
      const beta = persistenceFrom(unit('persistence'));
      return {
        omega: link === 'log' ? 0 : 1 - beta,
        alpha: beta * between(unit('alpha'), 0, link === 'log' ? 0.2 : 0.45),
        beta,
      };
    },
    path({ parameters, distribution, z, initialVariance }) {
      const { omega, alpha, beta } = parameters;
      const nu = parameters.scoreShape ?? distribution.finiteMoments;
      const variance = [initialVariance];
      for (let t = 1; t < z.length; t++) {
        const last = variance[t - 1];
        const square = last * z[t - 1] ** 2;
        const weight = nu === Infinity ? 1 : (nu + 1) / (nu - 2) / (1 + square / ((nu - 2) * last));
        const score = (nu === Infinity ? 1 : (nu + 3) / nu) * (weight * square - last);
        variance.push(
          link === 'log'
            ? Math.exp(omega + (alpha * score) / last + beta * Math.log(last))
            : omega + alpha * score + beta * last,
        );
      }
      return { variance };
    },
  };
}
