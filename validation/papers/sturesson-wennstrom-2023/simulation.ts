import { cellAt, valuesOf } from '../../audit/printed-table.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile, study } from '../../engine/monte-carlo/study.js';
import { rolling } from '../../subjects/rolling.js';
import { samplerFor } from '../../subjects/subject.js';
import { referenceToolkit } from '../../subjects/toolkit.js';
import type { PaperContext } from '../paper.js';
import { contestEvidence, outcomeOf } from '../simulated-contest.js';
import { contest, lossesAt } from '../variance-contest.js';

export function egarchSimulation(context: PaperContext): Inquiry {
  const { tables } = context;
  const sample = samplerFor(referenceToolkit.subjects.egarch, {
    parameters: valuesOf(tables[3], 'EGARCH Close-Close'),
  });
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
      ...contestEvidence(
        outcomes,
        {
          id: 'egarch-wins',
          statement:
            'If the paper’s EGARCH is the truth, does it forecast better than GARCH in a sample of this length?',
          source: 'Sturesson and Wennström (2023), Tables 3 and 7',
        },
        `${cellAt(tables[7], 'QLIKE: GARCH vs. EGARCH', 'difference')?.text} on volatilities`,
      ),
    }),
  });
}
