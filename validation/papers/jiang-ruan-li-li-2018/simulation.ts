import { filterVolatility } from '../../../models/estimation/filter.js';
import { fitVolatility } from '../../../models/estimation/fit-volatility.js';
import type { RandomStream } from '../../../models/numerics/random-stream.js';
import { tabulate } from '../../../models/numerics/vectors.js';
import { sessionMeasures } from '../../../models/realized/sampling.js';
import { realizedGarch } from '../../../models/volatility/realized-garch.js';
import { intradayDays } from '../../../simulators/intraday.js';
import { valuesOf } from '../../audit/printed-table.js';
import { formatPercent } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { differenceOf, meanOf, shareOf, type Measured } from '../../engine/monte-carlo/estimators.js';
import type { Outcome } from '../../engine/monte-carlo/batches.js';
import { byProfile, study } from '../../engine/monte-carlo/study.js';
import { withError } from '../../engine/monte-carlo/verdict.js';
import { conclusion, surelyAbove } from '../conclusion.js';
import type { PaperContext } from '../paper.js';

const DAYS = 1351;
const STEPS = 78;
const MEASURES = ['RV', 'root of RV', 'RAD', 'RVaR', 'RES'];

/** Jiang, Ruan, Li and Li's contest on a market where every measure is computed from the same intraday prices. */
export function tailMeasureSimulation(context: PaperContext): Inquiry {
  const { persistence } = valuesOf(context.tables[2], 'RG(RES)');
  const published = valuesOf(context.tables[2], 'RG(RES)')['l(r,x)'] - valuesOf(context.tables[2], 'RG(RV)')['l(r,x)'];
  const times = tabulate(STEPS + 1, (step) => step);
  const model = realizedGarch();
  function replicate(stream: RandomStream): Outcome {
    const days = [
      ...intradayDays({ days: DAYS, steps: STEPS, persistence, jumpRate: 0.05, overnightShare: 0 }, stream),
    ];
    const returns = Float64Array.from(days, ({ logPrices }) => logPrices[STEPS] - logPrices[0]);
    const daily = days
      .map(({ logPrices }) => sessionMeasures({ times, logPrices }, { start: 0, every: 1 }))
      .map(({ rv, rad, rvar, res }) => [rv, Math.sqrt(rv), rad, rvar, res]);
    return Object.fromEntries(
      MEASURES.flatMap((name, column) => {
        const series = { returns, measure: Float64Array.from(daily, (measures) => measures[column]) };
        const { logLikelihood, partialLogLikelihood } = filterVolatility(
          model,
          fitVolatility(model, series, { mean: 'zero', standardErrors: false }).parameters,
          series,
        );
        return [
          [`joint:${name}`, logLikelihood],
          [`partial:${name}`, partialLogLikelihood],
        ];
      }),
    );
  }
  return study(context, {
    ...context.identity('simulation/tail-measures', 'Simulation: tail measures against RV'),
    cells: [{ id: 'intraday', replications: byProfile(context, 16, 400), batch: 4, replicate }],
    conclude({ column }) {
      const gain = (part: string, name: string): Measured =>
        differenceOf(column('intraday', `${part}:${name}`), column('intraday', `${part}:RV`));
      const wins = (part: string, name: string): Measured =>
        shareOf(gain(part, name).replicates.map((each) => Number(each > 0)));
      const common = {
        source: 'Jiang, Ruan, Li and Li (2018), section 4.1',
        evidence: 'simulation',
        ownQuestion: true,
      } as const;
      return {
        summary: `Stochastic volatility with leverage and jumps, at the paper’s persistence of ${persistence}, over its 1,351 days. The paper’s fitted model has one measure, so it cannot itself produce the others.`,
        findings: [
          conclusion(
            {
              id: 'joint',
              statement: 'Does a change of variable alone give most of the gain in l(r,x) from RES?',
              ...common,
              held: surelyAbove(gain('joint', 'root of RV'), published / 2),
              reason: `Table 2 has RES gain ${published.toFixed(0)} over RV. The square root of RV, which is the same model as RV, gains ${gain('joint', 'root of RV').estimate.toFixed(0)}, which is n log 2: ${formatPercent(gain('joint', 'root of RV').estimate / published, 0)} of it. In our simulated market RES gains ${withError(gain('joint', 'RES'))}.`,
            },
            gain('joint', 'root of RV'),
          ),
          conclusion(
            {
              id: 'partial',
              statement: 'Does RES explain the returns themselves better than RV does?',
              ...common,
              held: surelyAbove(gain('partial', 'RES')),
              reason: `RES changes l(r) by ${withError(gain('partial', 'RES'))}, and is the better in a share ${withError(wins('partial', 'RES'))} of samples.`,
            },
            gain('partial', 'RES'),
          ),
        ],
        exhibits: [
          {
            kind: 'table',
            title: 'Gain in log-likelihood over RV',
            columns: ['Measure', 'l(r,x)', 'l(r)'],
            rows: MEASURES.slice(1).map((name) => [
              name,
              ...['joint', 'partial'].map((part) =>
                withError(meanOf(gain(part, name).replicates.map((each) => Number(each.toFixed(2))))),
              ),
            ]),
          },
        ],
      };
    },
  });
}
