import type { Parameters } from '../models/parameters.js';
import { between, persistenceFrom, type ProcessOptions, type TailProcess } from './process.js';
import { tailPath } from './tail-path.js';

function scaleProcess(power: 1 | 2, weightName: 'gamma' | 'c', typical: { beta: number; weight: number }): TailProcess {
  /** From the weights that σ would have if it were the volatility, with a long-run level near 1, to ω = 1. */
  const normalized = (beta: number, weight: number, ratio: number): Parameters => {
    const intercept = 1 - beta - weight;
    // E|y| or E y² at level 5%, where another ratio than the normal's 1.254 shifts and scales the return.
    const scale = (ratio - 1) / 0.254;
    const shift = 1.645 * (1 - scale);
    const ofReturn = power === 2 ? shift ** 2 + scale ** 2 : Math.hypot(shift, scale * Math.sqrt(2 / Math.PI));
    // The realized measure follows the VaR, whatever the ratio.
    const meanNews = weightName === 'c' ? 1 : ofReturn;
    const a = -1.645 * intercept ** (1 / power);
    return { beta, [weightName]: weight / (intercept * meanNews), a, b: a * ratio };
  };
  return {
    typical: {
      parameters: normalized(typical.beta, typical.weight, 1.254),
      source: 'round values typical of an equity index, at level 5%',
    },
    region(unit) {
      const persistence = persistenceFrom(unit('persistence'));
      const weight = persistence * between(unit('weight'), 0, 0.3);
      return normalized(persistence - weight, weight, between(unit('b'), 1.05, 1.254));
    },
    path(draws) {
      const { omega = 1, beta, a, b, [weightName]: weight } = draws.parameters;
      const first = (omega / (1 - beta)) ** (1 / power);
      return tailPath(
        draws,
        { valueAtRisk: a * first, expectedShortfall: b * first },
        ({ valueAtRisk, outcome, volatility }) => {
          const news = weightName === 'c' ? volatility : Math.abs(outcome);
          const sigma = (omega + beta * (valueAtRisk / a) ** power + weight * news ** power) ** (1 / power);
          return { valueAtRisk: a * sigma, expectedShortfall: b * sigma };
        },
      );
    },
  };
}

/** Lazar and Xue (2020), equations 7 and 15. */
export function garchFzProcess({ realized = false }: ProcessOptions = {}): TailProcess {
  return realized
    ? scaleProcess(2, 'c', { beta: 0.65, weight: 0.28 })
    : scaleProcess(2, 'gamma', { beta: 0.85, weight: 0.12 });
}

/** Taylor (2019), with the symmetric absolute value quantile of Engle and Manganelli (2004). */
export function caviarProcess(): TailProcess {
  return scaleProcess(1, 'gamma', { beta: 0.82, weight: 0.15 });
}
