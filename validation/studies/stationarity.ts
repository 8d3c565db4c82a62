import type { Parameters } from '../../models/parameters.js';
import { theoryOf } from '../../models/volatility/theory.js';
import { sampleVolatility } from '../../simulators/sample.js';
import { chapters } from './chapters.js';
import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import { formatNumber } from '../engine/format.js';
import { shareOf } from '../engine/monte-carlo/estimators.js';
import { byProfile, study } from '../engine/monte-carlo/study.js';
import { judge, withError } from '../engine/monte-carlo/verdict.js';
import type { Toolkit } from '../subjects/toolkit.js';

/** Changes to each model's typical parameters. The last two have a negative weight, so that the persistence alone cannot settle them. */
const CASES: readonly { id: string; model: string; change: Parameters }[] = [
  { id: 'garch-typical', model: 'garch', change: {} },
  { id: 'garch-high-beta', model: 'garch', change: { beta: 0.94 } },
  { id: 'realized-garch-published', model: 'realized-garch', change: {} },
  { id: 'realized-garch-just-below', model: 'realized-garch', change: { beta: 0.617 } },
  { id: 'realized-garch-just-above', model: 'realized-garch', change: { beta: 0.636 } },
  { id: 'realized-har-garch-published', model: 'realized-har-garch', change: {} },
  { id: 'realized-har-garch-high-month', model: 'realized-har-garch', change: { gammaMonth: 0.15 } },
  {
    id: 'realized-har-garch-oscillating',
    model: 'realized-har-garch',
    change: { gammaDay: 0.6, gammaWeek: 0.2, gammaMonth: -0.4 },
  },
  { id: 'realized-har-garch-negative-week', model: 'realized-har-garch', change: { gammaDay: 0.6, gammaWeek: -0.2 } },
];
const DAYS = 2_000;
/** Over ten standard deviations of log h in every stationary case. */
const ESCAPE = 25;

export function stationarityStudy(settings: RunSettings, { subjects }: Toolkit): Inquiry {
  const cases = CASES.map(({ id, model, change }) => {
    const subject = subjects[model];
    const parameters = { ...subject.process.typical.parameters, ...change };
    return { id, subject, parameters, theory: () => theoryOf(subject.model(), parameters) };
  });
  return study(settings, {
    id: 'study/stationarity',
    chapter: chapters.dynamics,
    title: 'Stationary and explosive paths',
    cells: cases.map(({ id, subject, parameters }) => ({
      id,
      replications: byProfile(settings, 100, 1000),
      replicate(stream) {
        const { variance } = sampleVolatility(subject.process, {
          parameters,
          days: DAYS,
          burnIn: 0,
          initialVariance: 1,
          stream,
        });
        return { escaped: Number(!variance.every((value) => Math.abs(Math.log(value)) < ESCAPE)) };
      },
    })),
    conclude({ column }) {
      const results = cases.map(({ id, subject, theory }) => ({
        id,
        title: subject.title,
        ...theory(),
        escaped: shareOf(column(id, 'escaped')),
      }));
      return {
        summary: `A path has escaped if |log h| passes ${ESCAPE} within 2,000 days. The class comes from the roots of the lag polynomial.`,
        findings: results.map(({ id, title, stationary, largestInverseRoot, escaped }) =>
          judge(
            {
              id,
              statement: `${title} with largest inverse root ${formatNumber(largestInverseRoot)} is classed as ${stationary ? 'stationary, and its paths stay' : 'explosive, and its paths escape'}`,
              source: 'Brockwell and Davis (1991), theorem 3.1.1',
              expected: stationary ? 0 : 1,
              tolerance: stationary ? { upper: 0.05 } : { lower: 0.95 },
            },
            escaped,
          ),
        ),
        exhibits: [
          {
            kind: 'table',
            title: 'Classification against behaviour',
            columns: ['Case', 'Persistence', 'Largest inverse root', 'Class', 'Share that escaped'],
            rows: results.map((each) => [
              each.id,
              each.persistence,
              each.largestInverseRoot,
              each.stationary ? 'stationary' : 'explosive',
              withError(each.escaped),
            ]),
          },
        ],
      };
    },
  });
}
