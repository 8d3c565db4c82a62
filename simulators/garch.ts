import { lagNames, lagValues, named } from '../models/parameters.js';
import { persistenceFrom, split, type ProcessOptions, type VolatilityProcess } from './process.js';

/** Bollerslev (1986), equation 2. */
export function garchProcess({ order: { p, q } = { p: 1, q: 1 } }: ProcessOptions = {}): VolatilityProcess {
  const evenly = (stem: string, count: number, total: number): Record<string, number> =>
    named(lagNames(stem, count), new Array(count).fill(total / count));
  return {
    typical: {
      parameters: {
        mu: 0.03,
        omega: p === 0 ? 0.4 : 0.03,
        ...evenly('alpha', q, p === 0 ? 0.6 : 0.11),
        ...evenly('beta', p, 0.86),
      },
      source:
        p === 0 ? 'round values with a finite fourth moment' : 'α and β of Sturesson and Wennström (2023), Table 3',
      fewestDays: 1500,
    },
    region(unit) {
      const persistence = persistenceFrom(unit('persistence'));
      return { omega: 1 - persistence, ...split(persistence, [...lagNames('alpha', q), ...lagNames('beta', p)], unit) };
    },
    path({ parameters, z, initialVariance }) {
      const [alphas, betas] = [lagValues(parameters, 'alpha'), lagValues(parameters, 'beta')];
      const variance = [initialVariance];
      for (let t = 1; t < z.length; t++) {
        let next = parameters.omega;
        for (let lag = 1; lag <= q; lag++)
          next += alphas[lag - 1] * (lag > t ? initialVariance : variance[t - lag] * z[t - lag] ** 2);
        for (let lag = 1; lag <= p; lag++) next += betas[lag - 1] * (lag > t ? initialVariance : variance[t - lag]);
        variance.push(next);
      }
      return { variance };
    },
  };
}
