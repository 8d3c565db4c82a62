import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { combined } from '../beside.js';
import { replication, type PaperContext } from '../paper.js';
import { conclusions } from './conclusions.js';
import { dataFor, MODELS, REALIZED, SPANS, STAND_IN } from './design.js';
import { sturessonFigures } from './figures.js';
import { forecastsOf } from './forecasts.js';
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
    (all) =>
      combined(
        `${STAND_IN} A window of 1,260 days, refitted every ${refit === 1 ? 'day' : `${refit} days (daily in the full profile)`}. t-GAS has the log link.`,
        { findings: conclusions(all) },
        ...estimateTables(context, all),
        ...lossTables(context, all),
        { exhibits: sturessonFigures(context, all) },
      ),
  );
}
