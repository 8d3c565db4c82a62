import type { Finding } from '../../engine/claim.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { combined } from '../beside.js';
import { bySignificance, conclusion } from '../conclusion.js';
import { replication, type PaperContext } from '../paper.js';
import { dataFor, MODELS, REALIZED, SOURCE, SPANS, STAND_IN } from './design.js';
import { sturessonFigures } from './figures.js';
import { forecastsOf, missingFor, versus } from './forecasts.js';
import { estimateTables } from './tables-1-2-3-estimates.js';
import { lossTables } from './tables-4-to-12-losses.js';

export function sturessonReplication(context: PaperContext): Inquiry {
  const refit = byProfile(context, 50, 1);
  const tasks = Object.fromEntries(
    SPANS.flatMap((span) =>
      Object.entries(MODELS).map(([name, choice]) => {
        const series = dataFor(context, span, REALIZED.includes(name));
        return [`${name} ${span}`, series && (() => forecastsOf(series, choice, refit))];
      }),
    ),
  );
  return replication(
    context.identity('replication', 'Replication: five models, open-close and close-close'),
    tasks,
    (all) => {
      const best = (
        id: string,
        statement: string,
        section: string,
        winner: string,
        rivals: readonly string[],
      ): Finding => {
        const outcomes = SPANS.flatMap((span) =>
          ['MSE', 'QLIKE'].flatMap((loss) => rivals.flatMap((rival) => versus(all, [rival, winner], span, loss) ?? [])),
        );
        const { held, tally } = bySignificance(outcomes.map(({ statistic }) => statistic));
        const any = outcomes.length > 0;
        // OMXSPI has no open and no overnight variance, so the two spans are one series rescaled, and neither is the paper's design.
        const rescaled = REALIZED.includes(winner);
        const caveat =
          ' But we lack the open-close returns and the overnight variance of that index, so one side is rescaled to the other, and both spans are the same comparison. That is too far from the paper’s design to decide.';
        return conclusion({
          id,
          statement,
          source: `${SOURCE}, sections ${section} and 6`,
          evidence: 'replication',
          basis: any ? 'other' : 'none',
          held: rescaled ? undefined : held,
          reason: any ? tally + (rescaled ? caveat : '') : missingFor(winner),
        });
      };
      return combined(
        `${STAND_IN} A window of 1,260 days, refitted every ${refit === 1 ? 'day' : `${refit} days (daily in the full profile)`}. t-GAS has the log link.`,
        {
          findings: [
            best('egarch', 'EGARCH forecasts better than GARCH and t-GAS', '5.1', 'EGARCH', ['GARCH', 't-GAS']),
            best('har', 'HAR-RV forecasts better than Realized GARCH', '5.2', 'HAR-RV', ['rGARCH']),
          ],
        },
        ...estimateTables(context, all),
        ...lossTables(context, all),
        { exhibits: sturessonFigures(context, all) },
      );
    },
  );
}
