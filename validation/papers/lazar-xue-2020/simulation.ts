/** Out-of-sample contests in which the paper's winner is the true model. */
import { mean } from '../../../models/numerics/statistics.js';
import { sliceSeries } from '../../../models/series.js';
import { sampleTail } from '../../../simulators/sample.js';
import { cellAt, valuesOf } from '../../audit/printed-table.js';
import { formatPercent } from '../../engine/format.js';
import type { Check } from '../../engine/inquiry.js';
import { meanOf, shareOf } from '../../engine/monte-carlo/estimators.js';
import { byProfile, study, type Outcomes } from '../../engine/monte-carlo/study.js';
import { withError } from '../../engine/monte-carlo/verdict.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { rolling } from '../../subjects/rolling.js';
import { samplerFor } from '../../subjects/subject.js';
import { referenceToolkit } from '../../subjects/toolkit.js';
import { conclusion, surelyAbove, type PaperContext } from '../paper.js';
import { contest, lossesAt, type Contest } from '../variance-contest.js';

const { subjects, tailSubjects } = referenceToolkit;
const outcomeOf = ({ first, second, statistic }: Contest): Record<string, number> => ({
  gain: first - second,
  statistic,
});

function verdict(
  { column }: Outcomes,
  claim: { id: string; statement: string; source: string },
  published: string,
): ReturnType<Check['conclude']> {
  const gain = meanOf(column('contest', 'gain'));
  const [wins, significant] = [0, 1.96].map((threshold) =>
    shareOf(column('contest', 'statistic').map((statistic) => Number(statistic > threshold))),
  );
  const reason = `The loss falls by ${withError(gain)}, against the published ${published}. It is lower in ${formatPercent(wins.estimate, 0)} of samples, and significantly so in ${formatPercent(significant.estimate, 0)}.`;
  return {
    findings: [conclusion({ ...claim, evidence: 'simulation', held: surelyAbove(gain), reason }, gain)],
    exhibits: [
      {
        kind: 'table',
        title: 'The true model against its rival',
        columns: ['Fall in the loss', 'Share of wins', 'Share significant', 'Mean DM statistic'],
        rows: [[withError(gain), withError(wins), withError(significant), mean(column('contest', 'statistic'))]],
      },
    ],
  };
}

export function realizedGasSimulation(context: PaperContext): Check {
  const { tables } = context;
  const published =
    (cellAt(tables[6], 'GAS-1F', 'loss S&P')?.value ?? NaN) -
    (cellAt(tables[6], 'GAS-1F-RV5', 'loss S&P')?.value ?? NaN);
  return study(context, {
    ...context.identity('simulation/realized-measure', 'Simulation: does a realized measure lower FZ0?'),
    cells: [
      {
        id: 'contest',
        replications: byProfile(context, 16, 400),
        batch: 4,
        replicate(stream) {
          const series = sampleTail(tailSubjects['gas-1f-realized'].process, {
            parameters: valuesOf(tables[2], 'GAS-1F-RV5'),
            level: 0.05,
            days: 4900,
            burnIn: 300,
            stream,
          });
          const [plain, realized] = ['gas-1f', 'gas-1f-realized'].map((id) => {
            const { parameters } = tailSubjects[id].fit({
              series: sliceSeries(series, 0, 2000),
              level: 0.05,
              draws: 200,
              keep: 1,
              standardErrors: false,
              stream,
            });
            const { valueAtRisk, expectedShortfall } = tailSubjects[id].filter({
              parameters,
              series,
              level: 0.05,
              initial: { valueAtRisk: series.valueAtRisk[0], expectedShortfall: series.expectedShortfall[0] },
            });
            return dailyLosses('fz0', {
              level: 0.05,
              returns: series.returns,
              valueAtRisk: valueAtRisk.subarray(0, -1),
              expectedShortfall: expectedShortfall.subarray(0, -1),
            }).subarray(2000);
          });
          return outcomeOf(contest(plain, realized));
        },
      },
    ],
    conclude: (outcomes) => ({
      summary:
        'GAS-1F-RV5 is simulated at Table 2, with lognormal noise of 0.25 in the realized volatility. It and GAS-1F are fitted to 2,000 days and forecast 2,900.',
      ...verdict(
        outcomes,
        {
          id: 'lowers-loss',
          statement: 'Realized measures lower the FZ0 loss',
          source: 'Lazar and Xue (2020), Tables 2 and 6',
        },
        published.toFixed(3),
      ),
    }),
  });
}

export function egarchSimulation(context: PaperContext): Check {
  const { tables } = context;
  const sample = samplerFor(subjects.egarch, { parameters: valuesOf(tables[3], 'EGARCH Close-Close') });
  return study(context, {
    ...context.identity('simulation/egarch', 'Simulation: EGARCH against GARCH'),
    cells: [
      {
        id: 'contest',
        replications: byProfile(context, 24, 400),
        batch: 12,
        replicate(stream) {
          const series = sample(2450, stream);
          const proxy = series.returns.map((value) => value * value);
          const [garch, egarch] = ['garch', 'egarch'].map((model) =>
            lossesAt(rolling(series, { model, window: 1260, refit: 600 }), proxy, 'qlike', 1),
          );
          return outcomeOf(contest(garch, egarch));
        },
      },
    ],
    conclude: (outcomes) => ({
      summary:
        'EGARCH is simulated at the close-close row of Table 3. Both models forecast 1,190 days from a window of 1,260, and are judged by QLIKE of variances.',
      ...verdict(
        outcomes,
        {
          id: 'egarch-wins',
          statement: 'EGARCH forecasts better than GARCH',
          source: 'Sturesson and Wennström (2023), Tables 3 and 7',
        },
        `${cellAt(tables[7], 'QLIKE: GARCH vs. EGARCH', 'difference')?.text} on volatilities`,
      ),
    }),
  });
}
