import { formatCount, formatPercent } from '../engine/format.js';
import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import { meanOf, pooledShareOf } from '../engine/monte-carlo/estimators.js';
import { byProfile, study } from '../engine/monte-carlo/study.js';
import { judge, PASS_Z, withError } from '../engine/monte-carlo/verdict.js';
import { binomialShare, kupiecFromCount } from '../statistics/backtests/coverage.js';
import type { Toolkit } from '../subjects/toolkit.js';
import { GRID, type Backtests } from './backtest-size.js';
import { chapters } from './chapters.js';
import { NOMINAL_SIZE, rejectionsOf } from './likelihood-ratio.js';
import { pValuesOf, riskScenario } from './risk-scenarios.js';

/** The chance that Kupiec's 5% test rejects when violations have probability `rate`: a binomial sum. */
export function exactKupiecRejections(days: number, level: number, rate = level): number {
  return binomialShare(
    { days, level: rate },
    (hitCount) => kupiecFromCount({ hitCount, days, level }).statistic > PASS_Z ** 2,
  );
}

export function kupiecStudy(
  settings: RunSettings,
  { backtests }: Backtests,
  replications = byProfile(settings, 2000, 20_000),
): Inquiry {
  return study(settings, {
    id: 'study/kupiec-size',
    chapter: chapters.backtests,
    title: 'Kupiec’s test against its exact size',
    cells: [
      {
        id: 'true-forecasts',
        replications,
        batch: 250,
        replicate(stream) {
          const scenario = riskScenario(2500, stream);
          return Object.fromEntries(
            GRID.map(({ id, level, days }) => [
              id,
              pValuesOf([['kupiec', backtests.kupiec]], scenario(level, { days, withProbability: false }), stream)
                .kupiec,
            ]),
          );
        },
      },
    ],
    conclude({ column }) {
      const cells = GRID.map((cell) => ({
        ...cell,
        exact: exactKupiecRejections(cell.days, cell.level),
        simulated: rejectionsOf(column('true-forecasts', cell.id)),
      }));
      return {
        summary:
          'The count of violations is discrete, so the true size of the 5% test is a binomial sum that jumps about with n.',
        findings: cells.map(({ id, level, days, exact, simulated }) =>
          judge(
            {
              id,
              statement: `Kupiec’s test has its exact size at level ${formatPercent(level)} and n = ${formatCount(days)}`,
              source: 'the binomial distribution',
              expected: exact,
              tolerance: 0.025,
            },
            simulated,
          ),
        ),
        exhibits: [
          {
            kind: 'table',
            title: 'Size of the 5% test',
            columns: ['Level', 'n', 'Exact', 'Simulated'],
            rows: cells.map((cell) => [formatPercent(cell.level), cell.days, cell.exact, withError(cell.simulated)]),
          },
        ],
      };
    },
  });
}

/** With 19 draws a Monte Carlo test rejects at 5% only if the data is the most extreme of 20, which has exactly that chance. */
export function monteCarloPValueStudy(settings: RunSettings, { backtests, monteCarloPValue }: Toolkit): Inquiry {
  const tests = Object.entries(backtests).filter(([, test]) => test.simulable);
  return study(settings, {
    id: 'study/monte-carlo-p-values',
    chapter: chapters.backtests,
    title: 'Monte Carlo p-values in a short sample',
    cells: [
      {
        id: 'n=250',
        replications: byProfile(settings, 400, 10_000),
        replicate(stream) {
          const data = riskScenario(250, stream)(0.01);
          return Object.fromEntries(tests.map(([id, test]) => [id, monteCarloPValue(test, data, 19, stream)]));
        },
      },
    ],
    conclude({ column }) {
      const source = 'Dufour (2006)';
      const where = 'on 250 days at level 1%';
      const sizes = tests.map(([id]) => rejectionsOf(column('n=250', id)));
      const pooled = pooledShareOf(sizes.map(({ replicates }) => replicates));
      const each = tests.map(([id, { title }], index) =>
        judge(
          {
            id: `${id}/size`,
            statement: `${title}: the Monte Carlo test has size 5% ${where}`,
            source,
            ...NOMINAL_SIZE,
          },
          sizes[index],
        ),
      );
      return {
        findings: [
          judge(
            {
              id: 'size',
              statement: `On average the Monte Carlo tests have size 5% ${where}`,
              source,
              ...NOMINAL_SIZE,
            },
            pooled,
          ),
          ...tests.map(([id, { title }]) =>
            judge(
              {
                id: `${id}/mean`,
                statement: `${title}: the Monte Carlo p-value has the mean of a uniform one ${where}`,
                source,
                expected: 0.525,
                tolerance: 0.075,
              },
              meanOf(column('n=250', id)),
            ),
          ),
          ...byProfile(settings, [], each),
        ],
        exhibits: [
          {
            kind: 'table',
            title: `Size of the 5% Monte Carlo tests ${where}`,
            columns: ['Test', 'Size'],
            rows: tests.map(([, { title }], index) => [title, withError(sizes[index])]),
          },
        ],
      };
    },
  });
}
