import { fitVolatility } from '../../../models/estimation/fit-volatility.js';
import { mean } from '../../../models/numerics/statistics.js';
import { rescaleSeries } from '../../../models/series.js';
import { bodyRows, valuesOf } from '../../audit/printed-table.js';
import { formatPercent } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { differenceOf, meanOf, shareOf, type Measured } from '../../engine/monte-carlo/estimators.js';
import { byProfile, study } from '../../engine/monte-carlo/study.js';
import { withError } from '../../engine/monte-carlo/verdict.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { samplerFor } from '../../subjects/subject.js';
import { referenceToolkit } from '../../subjects/toolkit.js';
import { conclusion, surelyAbove } from '../conclusion.js';
import type { PaperContext } from '../paper.js';

export function constraintSimulation(context: PaperContext): Inquiry {
  const sample = samplerFor(referenceToolkit.subjects['realized-garch']);
  const fits = {
    'percent, constrained': [1, true],
    'decimal, free': [0.01, false],
    'decimal, constrained': [0.01, true],
  } as const;
  return study(context, {
    ...context.identity('simulation/constraint', 'Simulation: what ω + γξ > 0 does'),
    cells: [
      {
        id: 'persistence-0.975',
        replications: byProfile(context, 12, 100),
        batch: 6,
        replicate(stream) {
          const series = sample(byProfile(context, 2500, 5100), stream);
          const persistence = (factor: number, positiveIntercept: boolean): number =>
            fitVolatility(
              resolveVolatilityModel({ model: 'realized-garch', positiveIntercept }),
              rescaleSeries(series, factor),
              { standardErrors: false },
            ).persistence;
          return Object.fromEntries(
            Object.entries(fits).map(([name, [factor, constrained]]) => [name, persistence(factor, constrained)]),
          );
        },
      },
    ],
    conclude({ column }) {
      const values = (name: string): Float64Array => column('persistence-0.975', name);
      const nearOne = (name: string): Measured =>
        shareOf(values(name).map((persistence) => Number(persistence > 0.995)));
      const published = bodyRows(context.tables[1])
        .map((row) => valuesOf(context.tables[1], row))
        .map(({ beta, gamma, phi }) => beta + gamma * phi);
      const moved = surelyAbove(differenceOf(values('decimal, constrained'), values('decimal, free')), 0.005);
      return {
        summary:
          'Realized GARCH is simulated with a true persistence of 0.975, at Huang, Liu and Wang’s S&P 500 estimates, since this paper’s own rows already sit at 1.',
        findings: [
          conclusion(
            {
              id: 'persistence',
              statement: 'Can the constraint ω + γξ > 0 alone give the persistence near 1 of Table 1?',
              ownQuestion: true,
              source: 'Penfold and Ravinet (2024), section 2.3',
              evidence: 'simulation',
              held: moved,
              reason: `On decimal returns the constraint drives a true 0.975 to ${withError(meanOf(values('decimal, constrained')))}, above 0.995 in ${formatPercent(nearOne('decimal, constrained').estimate, 0)} of samples. Table 1’s rows average ${mean(published).toFixed(4)}.`,
            },
            meanOf(values('decimal, constrained')),
          ),
        ],
        exhibits: [
          {
            kind: 'table',
            title: 'Estimated persistence',
            columns: ['Fit', 'Mean', 'Share above 0.995'],
            rows: Object.keys(fits).map((name) => [name, withError(meanOf(values(name))), withError(nearOne(name))]),
          },
        ],
      };
    },
  });
}
