import type { Parameters } from '../models/parameters.js';
import { between, persistenceFrom, type ProcessOptions, type TailProcess } from './process.js';
import { tailPath } from './tail-path.js';

/** Lazar and Xue (2020), equations 2, 8, 12 and 16, with the score's sign as in Patton, Ziegel and Chen (2019). */
function oneFactorProcess(hybrid: boolean, realized: boolean): TailProcess {
  const dynamics: Parameters = realized
    ? { beta: 0.857, gamma: 0.004, c: hybrid ? 0.117 : 0.127 }
    : { beta: hybrid ? 0.96 : 0.98, gamma: 0.008 };
  // log |y| is negative on average, which a larger |a| offsets.
  const a = hybrid && !realized ? -2.4 : -1.7;
  return {
    typical: {
      parameters: { ...dynamics, ...(hybrid && { delta: realized ? 0.01 : 0.02 }), a, b: 1.3 * a },
      source: 'near Lazar and Xue (2020), Table 2, at level 5%',
    },
    region(unit) {
      const persistence = persistenceFrom(unit('persistence'));
      const c = realized ? persistence * between(unit('c'), 0, 0.3) : 0;
      const delta = hybrid ? Math.min(persistence, 1 - persistence) * between(unit('delta'), 0, 0.3) : 0;
      const beta = persistence - c - delta * Math.min(1, persistence);
      const a = -1.645 * Math.exp((between(unit('a'), -1, 1) * (1 - persistence)) / (1 - beta));
      const gamma = between(unit('gamma'), 0, 0.01);
      return { beta, gamma, ...(hybrid && { delta }), ...(realized && { c }), a, b: a * between(unit('b'), 1.05, 1.8) };
    },
    path(draws) {
      const { omega = 0, beta, gamma, delta = 0, c = 0, a, b } = draws.parameters;
      return tailPath(
        draws,
        { valueAtRisk: a, expectedShortfall: b },
        ({ valueAtRisk, expectedShortfall, outcome, volatility }) => {
          const score = (outcome <= valueAtRisk ? outcome / (draws.level * expectedShortfall) : 0) - 1;
          let kappa = omega + beta * Math.log(valueAtRisk / a) + gamma * score;
          if (hybrid) kappa += delta * Math.log(Math.abs(outcome));
          if (realized) kappa += c * Math.log(volatility);
          return { valueAtRisk: a * Math.exp(kappa), expectedShortfall: b * Math.exp(kappa) };
        },
      );
    },
  };
}

export function gasOneFactorProcess({ realized = false }: ProcessOptions = {}): TailProcess {
  return oneFactorProcess(false, realized);
}

export function hybridProcess({ realized = false }: ProcessOptions = {}): TailProcess {
  return oneFactorProcess(true, realized);
}
