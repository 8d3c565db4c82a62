import { fitVolatility, type TestResult } from '../../models/estimation/fit-volatility.js';
import type { Parameters } from '../../models/parameters.js';
import type { Series } from '../../models/series.js';
import { chapters } from './chapters.js';
import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import { formatCount } from '../engine/format.js';
import { meanOf, shareOf, type Measured } from '../engine/monte-carlo/estimators.js';
import type { Cell } from '../engine/monte-carlo/batches.js';
import { byProfile, study } from '../engine/monte-carlo/study.js';
import { judge, plotted } from '../engine/monte-carlo/verdict.js';
import { samplerFor } from '../subjects/subject.js';
import type { Toolkit } from '../subjects/toolkit.js';
import { convergenceFinding } from './recovery.js';

/** A 5% test whose size is within half of that is robust by Bradley's (1978) liberal criterion. */
export const NOMINAL_SIZE = { expected: 0.05, tolerance: 0.025 };

export function rejectionsOf(pValues: Float64Array, significance = 0.05): Measured {
  return shareOf(pValues.map((pValue) => Number(pValue <= significance)));
}

/** Tests γw = γm = 0 on the same days, with h₀ estimated as in the paper: a wrong fixed h₀ favours the lower β and inflates the size. */
export function harTermsTest(
  { subjects, likelihoodRatioTest }: Toolkit,
  series: Series,
): TestResult & { converged: boolean } {
  const settings = { presample: 22, initialVariance: 'estimate', standardErrors: false } as const;
  const restricted = fitVolatility(subjects['realized-garch'].model(), series, settings);
  const start: Parameters = { ...restricted.parameters, gammaDay: restricted.parameters.gamma };
  const unrestricted = fitVolatility(subjects['realized-har-garch'].model(), series, { ...settings, start });
  return {
    ...likelihoodRatioTest({ restricted, unrestricted }),
    converged: restricted.converged && unrestricted.converged,
  };
}

export function likelihoodRatioStudy(settings: RunSettings, toolkit: Toolkit): Inquiry {
  const cell = (truth: string, days: number, replications: number): Cell => {
    const sample = samplerFor(toolkit.subjects[truth]);
    return {
      id: `${truth}/n=${days}`,
      replications,
      batch: 50,
      replicate(stream) {
        const { statistic, pValue, converged } = harTermsTest(toolkit, sample(days + 22, stream));
        return { statistic, pValue, converged: Number(converged) };
      },
    };
  };
  const nullSizes = byProfile(settings, [3000], [500, 1000, 3000]);
  const sizes = byProfile(settings, [500, 1000, 3000], [250, 500, 1000, 2000, 3000]);
  const nullDays = nullSizes[nullSizes.length - 1];
  const cells = [
    ...nullSizes.map((days) => cell('realized-garch', days, byProfile(settings, 600, 5000))),
    ...sizes.map((days) => cell('realized-har-garch', days, byProfile(settings, 40, 1000))),
  ];
  return study(settings, {
    id: 'study/likelihood-ratio',
    chapter: chapters.estimation,
    title: 'The LR test of γw = γm = 0',
    cells,
    conclude(outcomes) {
      const rejections = (truth: string, days: number): Measured =>
        rejectionsOf(outcomes.column(`${truth}/n=${days}`, 'pValue'));
      const source = 'Wilks (1938); Huang, Liu and Wang (2016), section 4.1';
      const at = `at n = ${formatCount(nullDays)}`;
      return {
        summary:
          'Size is measured on Realized GARCH and power on Realized HAR GARCH, both at Huang, Liu and Wang’s S&P 500 estimates.',
        findings: [
          judge(
            {
              id: 'size',
              statement: `The 5% LR test rejects a true Realized GARCH 5% of the time ${at}`,
              source,
              ...NOMINAL_SIZE,
              cells: [`realized-garch/n=${nullDays}`],
            },
            rejections('realized-garch', nullDays),
          ),
          judge(
            {
              id: 'mean',
              statement: `Under the null the LR statistic has the mean of χ²(2) ${at}`,
              source,
              expected: 2,
              tolerance: 0.3,
              cells: [`realized-garch/n=${nullDays}`],
            },
            meanOf(outcomes.column(`realized-garch/n=${nullDays}`, 'statistic')),
          ),
          judge(
            {
              id: 'power',
              statement: 'The 5% LR test finds the weekly and monthly terms in 3,000 days at least 80% of the time',
              source,
              expected: 1,
              tolerance: { lower: 0.8 },
            },
            rejections('realized-har-garch', 3000),
          ),
          convergenceFinding(
            'The LR test',
            outcomes,
            cells.map(({ id }) => id),
          ),
        ],
        exhibits: [
          {
            kind: 'chart',
            mark: 'line',
            title: 'Rejection rate of the 5% test',
            x: { label: 'days', log: true },
            y: { label: 'rejection rate' },
            rule: 0.05,
            points: [
              ...sizes.map((x) => ({ x, series: 'power', ...plotted(rejections('realized-har-garch', x)) })),
              ...nullSizes.map((x) => ({ x, series: 'size', ...plotted(rejections('realized-garch', x)) })),
            ],
          },
        ],
      };
    },
  });
}
