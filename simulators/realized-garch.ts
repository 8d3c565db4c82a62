import { fastExp } from '../models/numerics/elementary.js';
import { lagNames, lagValues, named, type Parameters } from '../models/parameters.js';
import { harTerms } from './har-terms.js';
import { between, persistenceFrom, split, type ProcessOptions, type VolatilityProcess } from './process.js';

interface GarchEquation {
  readonly betas: readonly string[];
  readonly gammas: readonly string[];
  /** The variance stays at its initial value up to this day, while the lags fill. */
  readonly presample: number;
  readonly typical: VolatilityProcess['typical'];
  measureTerm(parameters: Parameters): (logMeasure: readonly number[], t: number) => number;
}

export const normalMeasurementError: Pick<VolatilityProcess, 'drawError' | 'measureLogDensity'> = {
  drawError: ({ sigmaU }, stream, shape) => sigmaU * shape.sample(stream),
  measureLogDensity: ({ sigmaU }, { u }) =>
    -0.5 * (Math.log(2 * Math.PI) + Math.log(sigmaU ** 2) + u ** 2 / sigmaU ** 2),
};

/** Huang, Liu and Wang (2016), section 2.1. */
function realizedProcess({ betas, gammas, presample, typical, measureTerm }: GarchEquation): VolatilityProcess {
  return {
    typical,
    region(unit) {
      const persistence = persistenceFrom(unit('persistence'));
      const phi = between(unit('phi'), 0.5, 1.5);
      const xi = between(unit('xi'), -1, 1);
      const feedback = betas.length === 0 ? persistence : persistence * between(unit('feedback'), 0.02, 1);
      const gamma = feedback / phi;
      // The news shrinks near a unit root, so that log h keeps a standard deviation below about 2.
      const size = Math.min(1, (2 * Math.sqrt(1 - persistence ** 2)) / gamma);
      return {
        omega: -gamma * xi,
        ...split(persistence - feedback, betas, unit),
        ...split(gamma, gammas, unit),
        xi,
        phi,
        tau1: size * between(unit('tau1'), -0.3, 0.3),
        tau2: size * between(unit('tau2'), -0.05, 0.2),
        sigmaU: size * between(unit('sigmaU'), 0.1, 0.8),
      };
    },
    ...normalMeasurementError,
    path({ parameters, z, u, initialVariance }) {
      const { omega, xi, phi, tau1, tau2 } = parameters;
      const weights = lagValues(parameters, 'beta');
      const fromMeasure = measureTerm(parameters);
      const initial = Math.log(initialVariance);
      const logVariance: number[] = [];
      const logMeasure: number[] = [];
      for (let t = 0; t < z.length; t++) {
        let next = initial;
        if (t > presample) {
          next = omega + fromMeasure(logMeasure, t);
          for (let lag = 1; lag <= betas.length; lag++)
            next += weights[lag - 1] * (lag > t ? initial : logVariance[t - lag]);
        }
        logVariance.push(next);
        logMeasure.push(xi + phi * next + tau1 * z[t] + tau2 * (z[t] ** 2 - 1) + u[t]);
      }
      return {
        variance: logVariance.map((value) => fastExp(value)),
        measure: logMeasure.map((value) => fastExp(value)),
      };
    },
  };
}

export function realizedGarchProcess({ order: { p, q } = { p: 1, q: 1 } }: ProcessOptions = {}): VolatilityProcess {
  const [betas, gammas] = [lagNames('beta', p), lagNames('gamma', q)];
  const firstOnly = (names: string[], value: number): Parameters =>
    named(
      names,
      names.map((_, lag) => (lag === 0 ? value : 0)),
    );
  const measurement = { xi: -0.417, phi: 0.95, tau1: -0.085, tau2: 0.117, sigmaU: Math.sqrt(0.24) };
  // If both polynomials ended in zeros they would share any factor 1 + cL, and the model would not be identified.
  const typicalGammas =
    p > 1 && q > 1 ? { ...firstOnly(gammas, 0.1), [gammas[q - 1]]: 0.294 } : firstOnly(gammas, 0.394);
  return realizedProcess({
    betas,
    gammas,
    presample: q - 1,
    typical: {
      parameters: { mu: 0.024, omega: 0.161, ...firstOnly(betas, 0.601), ...typicalGammas, ...measurement },
      source: `Huang, Liu and Wang (2016), Table 3, S&P 500${p > 1 && q > 1 ? ', with most of γ moved to the last lag' : ''}`,
    },
    measureTerm(parameters) {
      const weights = lagValues(parameters, 'gamma');
      return (logMeasure, t) => {
        let total = 0;
        for (let lag = 1; lag <= q; lag++) total += weights[lag - 1] * logMeasure[t - lag];
        return total;
      };
    },
  });
}

export function realizedHarGarchProcess(options: ProcessOptions = {}): VolatilityProcess {
  const terms = harTerms({ ...options, windows: options.windows ?? 'disjoint' });
  const weights = terms.names.length === 3 ? [0.425, 0.114, 0.075] : terms.names.map(() => 0.614 / terms.names.length);
  const measurement = { xi: -0.417, phi: 0.953, tau1: -0.085, tau2: 0.116, sigmaU: Math.sqrt(0.237) };
  return realizedProcess({
    betas: ['beta'],
    gammas: terms.names,
    presample: terms.memory,
    typical: {
      parameters: { mu: 0.023, omega: 0.252, beta: 0.388, ...named(terms.names, weights), ...measurement },
      source: 'Huang, Liu and Wang (2016), Table 4, S&P 500',
    },
    measureTerm: (parameters) => (logMeasure, t) => terms.on(parameters, logMeasure, t),
  });
}
