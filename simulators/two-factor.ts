import { between, persistenceFrom, type ProcessOptions, type TailProcess } from './process.js';
import { tailPath } from './tail-path.js';
import type { Parameters } from '../models/parameters.js';

/** The ES row is the VaR row times `ratio`, but for its intercept. That keeps ES below VaR on every path. */
function proportional(row: Parameters, ratio: number, interceptRatio: number): Parameters {
  const { omega, beta, onVar, onEs, c } = row;
  return {
    omegaVar: omega,
    omegaEs: omega * interceptRatio,
    betaVar: beta,
    betaEs: beta,
    aVarVar: onVar,
    aVarEs: onEs,
    aEsVar: onVar * ratio,
    aEsEs: onEs * ratio,
    ...(c !== undefined && { cVar: c, cEs: c * ratio }),
  };
}

/** Lazar and Xue (2020), equations 4 to 6 and 14. */
export function gasTwoFactorProcess({ realized = false }: ProcessOptions = {}): TailProcess {
  const row: Parameters = realized
    ? { omega: -0.05, beta: 0.833, onVar: -0.06, onEs: 0.002, c: -0.22 }
    : { omega: -0.033, beta: 0.98, onVar: -0.129, onEs: 0.002 };
  return {
    typical: { parameters: proportional(row, 1.25, 1.4), source: 'near Lazar and Xue (2020), Table 2, at level 5%' },
    region(unit) {
      const persistence = between(persistenceFrom(unit('persistence')), 0.1, 1);
      const feedback = realized ? persistence * between(unit('c'), 0, 0.3) : 0;
      const loading: Parameters = realized ? { c: -1.2 * feedback } : {};
      const weights = { onVar: between(unit('aVar'), 0, -0.3), onEs: between(unit('aEs'), 0, 0.01) };
      const drawn = { omega: -1.645 * (1 - persistence), beta: persistence - feedback, ...weights, ...loading };
      const ratio = between(unit('ratio'), 1.2, 1.6);
      return proportional(drawn, ratio, ratio * between(unit('intercept'), 1, 1.2));
    },
    path(draws) {
      const {
        omegaVar,
        omegaEs,
        betaVar,
        betaEs,
        aVarVar,
        aVarEs,
        aEsVar,
        aEsEs,
        cVar = 0,
        cEs = 0,
      } = draws.parameters;
      const usual = { valueAtRisk: omegaVar / (1 - betaVar), expectedShortfall: omegaEs / (1 - betaEs) };
      return tailPath(draws, usual, ({ valueAtRisk, expectedShortfall, outcome, volatility }) => {
        const violation = outcome <= valueAtRisk ? 1 : 0;
        const lambdaVar = -valueAtRisk * (violation - draws.level);
        const lambdaEs = (violation * outcome) / draws.level - expectedShortfall;
        return {
          valueAtRisk: omegaVar + betaVar * valueAtRisk + aVarVar * lambdaVar + aVarEs * lambdaEs + cVar * volatility,
          expectedShortfall:
            omegaEs + betaEs * expectedShortfall + aEsVar * lambdaVar + aEsEs * lambdaEs + cEs * volatility,
        };
      });
    },
  };
}
