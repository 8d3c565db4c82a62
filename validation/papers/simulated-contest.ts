/** Out-of-sample contests in which the paper's winner is the true model. */
import { mean } from '../../models/numerics/statistics.js';
import { formatPercent } from '../engine/format.js';
import type { Inquiry } from '../engine/inquiry.js';
import { meanOf, shareOf } from '../engine/monte-carlo/estimators.js';
import type { Outcomes } from '../engine/monte-carlo/study.js';
import { withError } from '../engine/monte-carlo/verdict.js';
import { conclusion, surelyAbove } from './conclusion.js';
import type { Contest } from './variance-contest.js';

export const outcomeOf = ({ first, second, statistic }: Contest): Record<string, number> => ({
  gain: first - second,
  statistic,
});

export function contestEvidence(
  { column }: Outcomes,
  claim: { id: string; statement: string; source: string },
  published: string,
): ReturnType<Inquiry['conclude']> {
  const gain = meanOf(column('contest', 'gain'));
  const [wins, significant] = [0, 1.96].map((threshold) =>
    shareOf(column('contest', 'statistic').map((statistic) => Number(statistic > threshold))),
  );
  const reason = `The loss falls by ${withError(gain)}, against the published ${published}. It is lower in ${formatPercent(wins.estimate, 0)} of samples, and significantly so in ${formatPercent(significant.estimate, 0)}.`;
  return {
    findings: [
      conclusion({ ...claim, evidence: 'simulation', ownQuestion: true, held: surelyAbove(gain), reason }, gain),
    ],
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
