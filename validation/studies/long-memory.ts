import { fractionalNoise } from '../../simulators/fractional-noise.js';
import { chapters } from './chapters.js';
import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import { meanOf, rootMeanSquareOf } from '../engine/monte-carlo/estimators.js';
import { byProfile, study } from '../engine/monte-carlo/study.js';
import { judge, withError } from '../engine/monte-carlo/verdict.js';
import type { Toolkit } from '../subjects/toolkit.js';

export function longMemoryStudy(settings: RunSettings, toolkit: Toolkit): Inquiry {
  const days = byProfile(settings, 500, 2000);
  const orders = byProfile(settings, [0.3, 0.6], [0, 0.3, 0.45, 0.6]);
  const estimators = [
    {
      id: 'local-whittle',
      title: 'Local Whittle',
      source: 'Robinson (1995); Velasco (1999) for d above ½',
      estimate: toolkit.localWhittle,
    },
    {
      id: 'exact-local-whittle',
      title: 'Exact local Whittle',
      source: 'Shimotsu and Phillips (2005); Shimotsu (2010)',
      estimate: toolkit.exactLocalWhittle,
    },
  ];
  const asymptoticError = 0.5 / Math.sqrt(Math.floor(days ** 0.65));
  return study(settings, {
    id: 'study/long-memory',
    chapter: chapters.measures,
    title: 'Recovery of the memory parameter d',
    cells: orders.map((memory) => ({
      id: `d=${memory}`,
      replications: byProfile(settings, 100, 300),
      batch: 50,
      replicate(stream) {
        const values = fractionalNoise({ memory, days, stream }).map((value) => value + 5);
        return Object.fromEntries(estimators.map(({ id, estimate }) => [id, estimate(values).d]));
      },
    })),
    conclude({ column }) {
      const cases = estimators.flatMap((estimator) =>
        orders.map((d) => ({ ...estimator, d, estimates: column(`d=${d}`, estimator.id) })),
      );
      return {
        summary: `Fractionally integrated noise of ${days} days with an unknown mean, and m = n^0.65 frequencies. The tolerance is half of one estimate’s asymptotic standard error.`,
        findings: cases.map(({ id, title, source, d, estimates }) =>
          judge(
            {
              id: `${id}/${d}`,
              statement: `${title} recovers d = ${d}`,
              source,
              expected: d,
              tolerance: asymptoticError / 2,
            },
            meanOf(estimates),
          ),
        ),
        exhibits: [
          {
            kind: 'table',
            title: 'Estimates of d',
            note: 'Monte Carlo errors in brackets.',
            columns: ['Estimator', 'True d', 'Mean', 'RMSE', 'Asymptotic error'],
            rows: cases.map(({ title, d, estimates }) => [
              title,
              d,
              withError(meanOf(estimates)),
              withError(rootMeanSquareOf(estimates.map((value) => value - d))),
              asymptoticError,
            ]),
          },
        ],
      };
    },
  });
}
