import { fastExp } from '../models/numerics/elementary.js';
import { named } from '../models/parameters.js';
import { harTerms } from './har-terms.js';
import { between, persistenceFrom, split, type ProcessOptions, type VolatilityProcess } from './process.js';

function cascade(link: 'variance' | 'log', options: ProcessOptions): VolatilityProcess {
  const terms = harTerms({ ...options, windows: options.windows ?? 'overlapping' });
  const weights = terms.names.length === 3 ? [0.36, 0.28, 0.28] : terms.names.map(() => 0.92 / terms.names.length);
  return {
    typical: {
      parameters: {
        mu: 0.03,
        omega: link === 'log' ? 0 : 0.08,
        ...named(terms.names, weights),
        sigmaU: link === 'log' ? 0.5 : 0.3,
      },
      source: 'round values typical of an equity index',
    },
    region(unit) {
      const persistence = persistenceFrom(unit('persistence'));
      const sigmaU = between(unit('sigmaU'), 0.05, 0.5) * Math.min(1, 10 * Math.sqrt(1 - persistence));
      return { omega: link === 'log' ? 0 : 1 - persistence, ...split(persistence, terms.names, unit), sigmaU };
    },
    // In levels the error multiplies the mean, which keeps the measure positive.
    drawError: ({ sigmaU }, stream, shape) =>
      link === 'log' ? sigmaU * shape.sample(stream) : stream.unitGamma(sigmaU) - 1,
    path({ parameters, u, initialVariance }) {
      const { omega, sigmaU } = parameters;
      const variance: number[] = [];
      const values: number[] = [];
      for (let t = 0; t < u.length; t++) {
        const started = t >= terms.memory;
        if (link === 'log') {
          const meanLog = started
            ? omega + terms.on(parameters, values, t)
            : Math.log(initialVariance) - sigmaU ** 2 / 2;
          variance.push(started ? fastExp(meanLog + sigmaU ** 2 / 2) : initialVariance);
          values.push(meanLog + u[t]);
        } else {
          variance.push(started ? omega + terms.on(parameters, values, t) : initialVariance);
          values.push(variance[t] * (1 + u[t]));
        }
      }
      return { variance, measure: link === 'log' ? values.map((value) => fastExp(value)) : values };
    },
  };
}

/** Corsi (2009), as in Sturesson and Wennström (2023), equation 12. */
export function harProcess(options: ProcessOptions = {}): VolatilityProcess {
  return cascade('variance', options);
}

/** Penfold and Ravinet (2024), section 2.1.3. */
export function logHarProcess(options: ProcessOptions = {}): VolatilityProcess {
  return cascade('log', options);
}
