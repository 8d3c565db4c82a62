import { between, persistenceFrom, type VolatilityProcess } from './process.js';

/** Shephard and Sheppard (2010). After the first day the measure is its mean times a gamma error, whose size `sigmaU` sets. */
export function heavyProcess(): VolatilityProcess {
  return {
    typical: {
      parameters: {
        mu: 0.03,
        omega: 0.06,
        alpha: 0.4,
        beta: 0.6,
        omegaMeasure: 0.04,
        alphaMeasure: 0.4,
        betaMeasure: 0.55,
      },
      source: 'round values typical of an equity index',
    },
    region(unit) {
      const beta = persistenceFrom(unit('beta'));
      const persistence = persistenceFrom(unit('persistence'));
      const alpha = (1 - beta) * between(unit('alpha'), 0, 0.99);
      const alphaMeasure = persistence * between(unit('alphaMeasure'), 0.05, 0.6);
      return {
        omega: 1 - beta - alpha,
        alpha,
        beta,
        omegaMeasure: 1 - persistence,
        alphaMeasure,
        betaMeasure: persistence - alphaMeasure,
      };
    },
    drawError: ({ sigmaU = 0.5 }, stream) => stream.unitGamma(sigmaU) - 1,
    measureLogDensity: (_, { measure, measureMean = NaN }) =>
      -0.5 * (Math.log(2 * Math.PI) + Math.log(measureMean) + measure / measureMean),
    path({ parameters: { omega, alpha, beta, omegaMeasure, alphaMeasure, betaMeasure }, u, initialVariance }) {
      const variance = [initialVariance];
      const measureMean = [initialVariance];
      const measure = [initialVariance];
      for (let t = 1; t < u.length; t++) {
        variance.push(omega + alpha * measure[t - 1] + beta * variance[t - 1]);
        measureMean.push(omegaMeasure + alphaMeasure * measure[t - 1] + betaMeasure * measureMean[t - 1]);
        measure.push(measureMean[t] * (1 + u[t]));
      }
      return { variance, measure, measureMean };
    },
  };
}
