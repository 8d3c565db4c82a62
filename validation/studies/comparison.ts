import { integrate } from '../../models/numerics/calculus.js';
import type { RandomStream } from '../../models/numerics/random-stream.js';
import { normalCdf, normalDensity } from '../../models/numerics/special.js';
import { mean, sum } from '../../models/numerics/statistics.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { chapters } from './chapters.js';
import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import { MCS_STATISTICS } from '../statistics/comparison/model-confidence-set.js';
import { meanOf, shareOf, type Measured } from '../engine/monte-carlo/estimators.js';
import { partOf } from '../engine/monte-carlo/batches.js';
import { byProfile, study } from '../engine/monte-carlo/study.js';
import { judge, PASS_Z, plotted, withError } from '../engine/monte-carlo/verdict.js';
import { samplerFor } from '../subjects/subject.js';
import type { Toolkit } from '../subjects/toolkit.js';
import { NOMINAL_SIZE, rejectionsOf } from './likelihood-ratio.js';
import { NO_VERDICT } from './risk-scenarios.js';

/** Squared errors of an optimal forecast `horizon` days ahead: the errors overlap, as a moving sum of unit variance. */
function squaredErrors(days: number, horizon: number, stream: RandomStream): Float64Array {
  const shocks = tabulate(days + horizon, () => stream.normal());
  let window = sum(shocks.subarray(0, horizon));
  return tabulate(days, (t) => (window += shocks[t + horizon] - shocks[t]) ** 2 / horizon);
}

export function dieboldMarianoStudy(settings: RunSettings, { dieboldMariano }: Toolkit): Inquiry {
  const days = 1000;
  const ratios = [1, 1.1, 1.2, 1.5];
  const variances = ['andrews', 'truncated'] as const;
  const horizons = [1, 10];
  return study(settings, {
    id: 'study/diebold-mariano',
    chapter: chapters.comparison,
    title: 'Size and power of the Diebold-Mariano test',
    cells: horizons.map((horizon) => ({
      id: `h=${horizon}`,
      replications: byProfile(settings, 1000, 20_000),
      batch: 500,
      replicate(stream) {
        const [first, second] = [squaredErrors(days, horizon, stream), squaredErrors(days, horizon, stream)];
        return Object.fromEntries(
          ratios.flatMap((ratio) =>
            variances.map((variance) => {
              const outcome = dieboldMariano(
                first,
                second.map((loss) => ratio * loss),
                { horizon, variance },
              );
              return [`${variance}:${ratio}`, 'pValue' in outcome ? outcome.pValue : NO_VERDICT];
            }),
          ),
        );
      },
    })),
    conclude({ column }) {
      const rejections = (horizon: number, variance: string, ratio = 1): Measured =>
        rejectionsOf(column(`h=${horizon}`, `${variance}:${ratio}`));
      const source = 'Diebold and Mariano (1995); Harvey, Leybourne and Newbold (1997)';
      // Squared normal errors with autocorrelation ρ have autocovariance 2ρ², and ρ = 1 − lag / horizon.
      const longRun = (horizon: number): number =>
        2 * sum(tabulate(2 * horizon - 1, (index) => (1 - Math.abs(index + 1 - horizon) / horizon) ** 2));
      const power = (horizon: number, ratio: number): number =>
        normalCdf((ratio - 1) * Math.sqrt(days / ((1 + ratio ** 2) * longRun(horizon))) - PASS_Z);
      return {
        summary: `Squared errors of two independent forecasts over 1,000 days. At ten days the size with Andrews’ bandwidth is ${withError(rejections(10, 'andrews'))}: Bartlett’s weights shrink the autocovariances.`,
        findings: [
          judge(
            {
              id: 'size/h=1',
              statement: 'One day ahead, the 5% Diebold-Mariano test has size 5%',
              source,
              ...NOMINAL_SIZE,
            },
            rejections(1, 'andrews'),
          ),
          judge(
            {
              id: 'size/h=10',
              statement: 'Ten days ahead, with the truncated variance, the test has size 5%',
              source,
              ...NOMINAL_SIZE,
            },
            rejections(10, 'truncated'),
          ),
          judge(
            {
              id: 'size/h=10-andrews',
              statement: 'Ten days ahead, with Andrews’ bandwidth, the size is at most 10%',
              source: 'Andrews (1991)',
              expected: 0.05,
              tolerance: { upper: 0.1 },
            },
            rejections(10, 'andrews'),
          ),
          judge(
            {
              id: 'power/h=1',
              statement: 'One day ahead, the power against a 20% larger MSE is what the normal limit gives',
              source,
              expected: power(1, 1.2),
              tolerance: 0.06,
            },
            rejections(1, 'andrews', 1.2),
          ),
          judge(
            {
              id: 'power/h=10',
              statement: 'Ten days ahead, the power against a 50% larger MSE is what the normal limit gives',
              source,
              expected: power(10, 1.5),
              tolerance: 0.08,
            },
            rejections(10, 'truncated', 1.5),
          ),
        ],
        exhibits: [
          {
            kind: 'chart',
            mark: 'line',
            title: 'Rejection rate of the 5% test',
            x: { label: 'ratio of the two mean squared errors' },
            y: { label: 'rejection rate' },
            rule: 0.05,
            points: horizons.flatMap((horizon) =>
              variances.flatMap((series) =>
                ratios.map((x) => ({
                  panel: `horizon ${horizon}`,
                  series,
                  x,
                  ...plotted(rejections(horizon, series, x)),
                })),
              ),
            ),
          },
        ],
      };
    },
  });
}

export function confidenceSetStudy(settings: RunSettings, { modelConfidenceSet }: Toolkit): Inquiry {
  const variants = MCS_STATISTICS.flatMap((statistic) =>
    (['block', 'stationary'] as const).map((bootstrap) => ({ statistic, bootstrap, id: `${statistic}/${bootstrap}` })),
  );
  const best = ['a', 'b', 'c'];
  return study(settings, {
    id: 'study/model-confidence-set',
    chapter: chapters.comparison,
    title: 'Coverage of the model confidence set',
    cells: [
      {
        id: 'three-best',
        replications: byProfile(settings, 600, 2000),
        parts: variants.map(({ id }) => id),
        replicate(stream, part) {
          const losses = Object.fromEntries(
            [...best, 'worse'].map((name) => [
              name,
              squaredErrors(600, 2, stream).map((loss) => (name === 'worse' ? 1.8 : 1) * loss),
            ]),
          );
          return Object.fromEntries(
            variants.flatMap(({ id, ...variant }) => {
              const seed = stream.index(2 ** 31);
              if (part !== undefined && part !== id) return [];
              const { included } = modelConfidenceSet(losses, {
                ...variant,
                resamples: byProfile(settings, 200, 1000),
                seed,
              });
              return [
                [`covers:${id}`, Number(best.every((name) => included.includes(name)))],
                [`excludes:${id}`, Number(!included.includes('worse'))],
              ];
            }),
          );
        },
      },
    ],
    conclude({ column }) {
      const source = 'Hansen, Lunde and Nason (2011), theorem 1';
      const share = (what: string, id: string): Measured => shareOf(column('three-best', `${what}:${id}`));
      return {
        summary:
          'Four models over 600 days with autocorrelated losses: three equally good, and one with a loss 80% higher.',
        findings: variants.flatMap(({ id, statistic, bootstrap }) => {
          const subject = `The 90% set (${statistic} statistic, ${bootstrap} bootstrap)`;
          const cells = [partOf('three-best', id)];
          return [
            judge(
              {
                id: `${id}/covers`,
                statement: `${subject} holds all the best models 90% of the time`,
                source: `${source}; tolerance from Bradley (1978)`,
                expected: 0.9,
                tolerance: 0.05,
                cells,
              },
              share('covers', id),
            ),
            judge(
              {
                id: `${id}/excludes`,
                statement: `${subject} leaves out the worse model`,
                source,
                expected: 1,
                tolerance: { lower: 0.9 },
                cells,
              },
              share('excludes', id),
            ),
          ];
        }),
        exhibits: [
          {
            kind: 'table',
            title: 'The 90% set',
            columns: ['Statistic', 'Bootstrap', 'Holds all the best', 'Leaves out the worse'],
            rows: variants.map(({ id, statistic, bootstrap }) => [
              statistic,
              bootstrap,
              withError(share('covers', id)),
              withError(share('excludes', id)),
            ]),
          },
        ],
      };
    },
  });
}

/** The true variance against half of it, with the squared return as the proxy. */
export function noisyProxyStudy(settings: RunSettings, { subjects, varianceLosses }: Toolkit): Inquiry {
  const sample = samplerFor(subjects.garch);
  const meanAbsolute = (forecast: number): number => {
    const integrand = (z: number): number => 2 * Math.abs(z * z - forecast) * normalDensity(z);
    return integrate(integrand, 0, Math.sqrt(forecast)) + integrate(integrand, Math.sqrt(forecast), Infinity);
  };
  /** `degree` is the power of the variance in the loss, which is divided out. */
  const losses = [
    { id: 'mse', degree: 2, expected: 0.25, says: 'MSE prefers the true variance' },
    { id: 'qlike', degree: 0, expected: 1 - Math.LN2, says: 'QLIKE prefers the true variance' },
    {
      id: 'mae',
      degree: 1,
      expected: meanAbsolute(0.5) - meanAbsolute(1),
      says: 'MAE wrongly prefers half the true variance',
    },
  ];
  return study(settings, {
    id: 'study/noisy-proxy',
    chapter: chapters.comparison,
    title: 'Ranking forecasts under a noisy proxy',
    cells: [
      {
        id: 'squared-returns',
        replications: byProfile(settings, 200, 2000),
        replicate(stream) {
          const { variance, z } = sample(1000, stream);
          const excess = (id: string, degree: number): number =>
            mean(
              variance.map(
                (truth, t) =>
                  (varianceLosses[id](truth * z[t] ** 2, truth / 2) - varianceLosses[id](truth * z[t] ** 2, truth)) /
                  truth ** degree,
              ),
            );
          return Object.fromEntries(losses.map(({ id, degree }) => [id, excess(id, degree)]));
        },
      },
    ],
    conclude: ({ column }) => ({
      summary: 'The true variance is compared with half of it, over 1,000 days, with the squared return as the proxy.',
      findings: losses.map(({ id, expected, says }) =>
        judge(
          {
            id,
            statement: `${says} (excess loss of the wrong forecast)`,
            source: 'Patton (2011)',
            expected,
            tolerance: 0.15 * Math.abs(expected),
          },
          meanOf(column('squared-returns', id)),
        ),
      ),
      exhibits: [
        {
          kind: 'table',
          title: 'How often the true variance wins',
          columns: ['Loss', 'Share of samples'],
          rows: losses.map(({ id }) => [
            id,
            withError(shareOf(column('squared-returns', id).map((excess) => Number(excess > 0)))),
          ]),
        },
      ],
    }),
  });
}
