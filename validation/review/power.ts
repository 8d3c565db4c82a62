/** What the backtests could have seen at this length. */
import { distribution } from '../../models/distributions/families.js';
import { fitVolatility } from '../../models/estimation/fit-volatility.js';
import { garch } from '../../models/volatility/garch.js';
import { formatCount, formatNumber, formatPercent } from '../engine/format.js';
import type { Inquiry } from '../engine/inquiry.js';
import { byProfile, study } from '../engine/monte-carlo/study.js';
import { withError } from '../engine/monte-carlo/verdict.js';
import { overallVerdict } from '../statistics/backtests/overall.js';
import { rejectionsOf } from '../studies/likelihood-ratio.js';
import { riskScenario, type Flaw } from '../studies/risk-scenarios.js';
import { concern, once, type Setting } from './case.js';
import { orMessage } from './fit.js';
import { SIGNIFICANCE } from './forecasts.js';

const FLAWS: readonly { id: string; says: string; flaw: Flaw }[] = [
  { id: 'none', says: 'Nothing (a false alarm)', flaw: {} },
  ...[0.1, 0.2, 0.3].map((understatement) => ({
    id: `small-${understatement}`,
    says: `A VaR ${formatPercent(understatement)} too small`,
    flaw: { understatement },
  })),
  { id: 'constant', says: 'A VaR that ignores clustering', flaw: { sluggishness: 1 } },
  { id: 'deep', says: 'Losses beyond a right VaR twice as large as the ES says', flaw: { stretch: 1 } },
];

export function powerInquiry(setting: Setting, days: number, firstLabel: string): Inquiry {
  const { series, level, record } = setting.case;
  const significance = record ? SIGNIFICANCE.record : SIGNIFICANCE.model;
  const shape = once(() => {
    const fit = orMessage(() => fitVolatility(garch({ distribution: 't' }), series, { standardErrors: false }));
    return typeof fit === 'string' ? 6 : Math.max(3, Math.min(30, Number(fit.parameters.shape.toPrecision(2))));
  });
  return study(setting.plan, {
    ...setting.part('power', 'What the backtest could have seen'),
    place: [setting.rowOf(firstLabel), 'Power'],
    cells: FLAWS.map(({ id, flaw }) => ({
      id,
      replications: byProfile(setting.plan, 200, 2000),
      replicate(stream) {
        const data = riskScenario(
          days,
          stream,
          flaw,
          distribution('t', { shape: shape() }),
        )(level, { withProbability: false });
        return {
          pValue: overallVerdict(record && !record.expectedShortfall ? { ...data, expectedShortfall: undefined } : data)
            .pValue,
        };
      },
    })),
    conclude({ column }) {
      const caught = (id: string): ReturnType<typeof rejectionsOf> => rejectionsOf(column(id, 'pValue'), significance);
      const { estimate } = caught('small-0.2');
      return {
        summary: `Simulated records of ${formatCount(days)} days from a GARCH whose shocks are t(${formatNumber(shape())}), as heavy-tailed as this series. A pass says little about a flaw that is seldom caught.`,
        findings: [
          concern(estimate >= 0.8, {
            id: 'small-var',
            statement: 'The backtest is long enough to catch a VaR 20% too small four times in five',
            source: 'simulation at this length and level',
            estimate,
            reason: `On ${formatCount(days)} days, a VaR 20% too small is caught ${formatPercent(estimate, 0)} of the time.`,
            advice: 'Do not rest on this backtest alone: use more days, or review at --level 0.025 or 0.05 too.',
          }),
        ],
        exhibits: [
          {
            kind: 'table',
            title: 'How often the overall verdict rejects',
            note: 'Monte Carlo errors in brackets.',
            columns: ['What is wrong', 'Share caught'],
            rows: FLAWS.map(({ id, says }) => [says, withError(caught(id))]),
          },
        ],
      };
    },
  });
}
