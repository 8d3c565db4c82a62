import { mean } from '../../models/numerics/statistics.js';
import type { Backtest } from '../statistics/backtests/backtest.js';
import { binomialShare, kupiecFromCount } from '../statistics/backtests/coverage.js';
import { chapters } from './chapters.js';
import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import type { Finding, Table, TableCell } from '../engine/claim.js';
import { formatCount, formatPercent } from '../engine/format.js';
import { meanOf, pooledShareOf, shareOf, type Measured } from '../engine/monte-carlo/estimators.js';
import { byProfile, study, type Cell, type Outcomes } from '../engine/monte-carlo/study.js';
import { judge, PASS_Z, withError } from '../engine/monte-carlo/verdict.js';
import type { Toolkit } from '../subjects/toolkit.js';
import { NOMINAL_SIZE, rejectionsOf } from './likelihood-ratio.js';
import { NO_VERDICT, pValuesOf, riskScenario } from './risk-scenarios.js';

export type Backtests = Pick<Toolkit, 'backtests'>;

const SIZES = [250, 500, 1000, 2500];
const LEVELS = [0.01, 0.025, 0.05];
const GRID = LEVELS.flatMap((level) => SIZES.map((days) => ({ level, days, id: `${level}/n=${days}` })));

/** Bayer and Dimitriadis's replication output at level 2.5%, for the four sizes. */
const PUBLISHED_ESR_SIZE: Readonly<Record<string, readonly number[]>> = {
  esrStrict: [0.05, 0.04, 0.04, 0.03],
  esrAuxiliary: [0.05, 0.04, 0.04, 0.03],
  esrIntercept: [0.03, 0.03, 0.03, 0.04],
  esrStrictClassical: [0.18, 0.12, 0.09, 0.06],
  esrAuxiliaryClassical: [0.18, 0.12, 0.09, 0.06],
  esrInterceptClassical: [0.11, 0.09, 0.07, 0.06],
};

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
              pValuesOf([['kupiec', backtests.kupiec]], scenario(level, days), stream).kupiec,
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

function sizeCell(size: Measured | undefined, unavailable: number): TableCell {
  if (!size) return null;
  if (unavailable > 0.5) return { text: 'unavailable', tone: 'warning' };
  const { lower, upper } = size.interval(PASS_Z);
  const text = `${(100 * size.estimate).toFixed(1)} ±${(100 * size.standardError).toFixed(1)}`;
  if (lower > 0.075 || upper < 0.025)
    return { text: `${text} ${lower > 0.075 ? '▲' : '▽'}`, tone: lower > 0.075 ? 'bad' : 'warning' };
  return size.estimate <= 0.075 && size.estimate >= 0.025 ? { text, tone: 'good' } : text;
}

function esrFindings(id: string, { title }: Backtest, sizes: readonly Measured[], eachSize: boolean): Finding[] {
  const published = PUBLISHED_ESR_SIZE[id];
  const claim = (suffix: string, where: string, expected: number, measured: Measured): Finding =>
    judge(
      {
        id: `${id}/${suffix}`,
        statement: `${title}: the size at level 2.5% is Bayer and Dimitriadis’s, ${where}`,
        source: 'Bayer and Dimitriadis (2022), replication output',
        expected,
        tolerance: 0.03,
      },
      measured,
    );
  return [
    claim(
      'published',
      'on average over the four sample sizes',
      mean(published),
      shareOf(Float64Array.from(sizes.flatMap(({ replicates }) => [...replicates]))),
    ),
    ...(eachSize
      ? SIZES.map((days, index) =>
          claim(`published-${days}`, `at n = ${formatCount(days)}`, published[index], sizes[index]),
        )
      : []),
  ];
}

/** The rejection rate of every backtest when the forecasts are right, and from it which test to trust when. */
export function sizeStudy(settings: RunSettings, { backtests }: Backtests): Inquiry {
  const tests = Object.entries(backtests);
  const cellId = (test: Pick<Backtest, 'costly'>, id: string): string => `${test.costly ? 'costly' : 'cheap'}/${id}`;
  const cells = [false, true].flatMap((costly) =>
    GRID.filter(({ level }) => !costly || byProfile(settings, level === 0.025, true)).map(
      ({ id, level, days }): Cell => ({
        id: cellId({ costly }, id),
        replications: byProfile(settings, costly ? 150 : 300, 5000),
        batch: 50,
        replicate: (stream) =>
          pValuesOf(
            tests.filter(([, test]) => Boolean(test.costly) === costly),
            riskScenario(days, stream)(level),
            stream,
          ),
      }),
    ),
  );

  function conclude({ column }: Outcomes): ReturnType<Inquiry['conclude']> {
    const measured = tests.map(([id, test]) => {
      const studied = GRID.map((cell) => ({ ...cell, pValues: column(cellId(test, cell.id), id) }));
      return {
        id,
        test,
        studied: studied.map((cell) => ({
          ...cell,
          size: cell.pValues.length > 0 ? rejectionsOf(cell.pValues) : undefined,
        })),
      };
    });
    const findings = measured.flatMap(({ id, test, studied }) => {
      const trusted = studied.flatMap(({ size, ...cell }) =>
        size && test.trusted(cell.days, cell.level) ? [{ ...cell, size }] : [],
      );
      const claim = (suffix: string, where: string, size: Measured): Finding =>
        judge(
          {
            id: `${id}/${suffix}`,
            statement: `${test.title}: ${where}, the 5% test rejects right forecasts at most 10% of the time`,
            source: 'twice the nominal size',
            expected: 0.05,
            tolerance: { upper: 0.1 },
          },
          size,
        );
      const pooled = shareOf(Float64Array.from(trusted.flatMap(({ size }) => [...size.replicates])));
      return [
        ...(trusted.length > 0
          ? [claim('trusted', 'over the samples for which backtest gives no warning', pooled)]
          : []),
        ...byProfile(settings, [], trusted).map((cell) =>
          claim(
            `trusted-${cell.level}-${cell.days}`,
            `at level ${formatPercent(cell.level)} and n = ${formatCount(cell.days)}`,
            cell.size,
          ),
        ),
        ...(id in PUBLISHED_ESR_SIZE
          ? esrFindings(
              id,
              test,
              studied.flatMap(({ level, size }) => (level === 0.025 && size ? [size] : [])),
              settings.profile === 'full',
            )
          : []),
      ];
    });
    const tables = LEVELS.map((level): Table => ({
      kind: 'table',
      title: `Which test to trust at level ${formatPercent(level)}`,
      note: 'Percent of right forecasts that the 5% test rejects, ± its Monte Carlo error. ▲ rejects too often (surely above 7.5): distrust a rejection. ▽ rejects too seldom (surely below 2.5): distrust a pass. Elsewhere than under “Trust it at”, backtest warns, and decides by the Monte Carlo p-value if the test has one.',
      columns: ['Test', ...SIZES.map((days) => `${formatCount(days)} days`), 'Trust it at', 'Monte Carlo p-value'],
      rows: measured.flatMap(({ test, studied }) => {
        const row = studied.filter((cell) => cell.level === level);
        if (!row[0].size) return [];
        const good = SIZES.filter((days) => test.trusted(days, level)).map(formatCount);
        const advice =
          good.length === 0
            ? 'none of these'
            : test.trusted(100_000, level)
              ? `${good[0]} days or more`
              : `${good.join(', ')} days`;
        const sizes = row.map(({ size, pValues }) =>
          sizeCell(size, mean(pValues.map((pValue) => Number(pValue === NO_VERDICT)))),
        );
        return [[test.title, ...sizes, advice, test.simulable ? 'yes' : 'no']];
      }),
    }));
    const scope = byProfile(
      settings,
      ' The quick profile studies the ESR and exceedance-residual tests at level 2.5% only.',
      '',
    );
    return {
      findings,
      exhibits: tables,
      summary: `True forecasts of a Gaussian GARCH (ω 0.01, α 0.1, β 0.85). A test that is unavailable on a sample counts as not rejecting.${scope}`,
    };
  }

  return study(settings, {
    id: 'study/backtest-size',
    chapter: chapters.backtests,
    title: 'Size: which test to trust at which sample size',
    cells,
    conclude,
  });
}
