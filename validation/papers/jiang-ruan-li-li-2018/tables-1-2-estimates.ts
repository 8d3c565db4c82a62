import { fitVolatility, type VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import { mean } from '../../../models/numerics/statistics.js';
import { sliceSeries, type Series } from '../../../models/series.js';
import { seriesFrom, SHIPPED } from '../../data/market-data.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Check } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { theory } from '../../operations/fit.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { modelConfidenceSet } from '../../statistics/comparison/model-confidence-set.js';
import { jarqueBera, ljungBox, summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { rolling } from '../../subjects/rolling.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { beside, combined, estimateOf, gapChart, needs, SUMMARY_NOTE, summaryTolerance, type Ours } from '../beside.js';

const SOURCE = 'Jiang, Ruan, Li and Li (2018)';
const MODELS: Readonly<Record<string, { model: string; measure?: readonly string[] }>> = {
  G: { model: 'garch' },
  EG: { model: 'egarch' },
  'RG(RV)': { model: 'realized-garch', measure: ['rv', 'rv5'] },
  'RG(RK)': { model: 'realized-garch', measure: ['rk', 'rk_parzen'] },
  'RG(RAD)': { model: 'realized-garch', measure: ['rad'] },
  'RG(RVaR)': { model: 'realized-garch', measure: ['rvar'] },
  'RG(RES)': { model: 'realized-garch', measure: ['res'] },
};
const NEEDS_BARS = needs('spy-5min.csv (or .csv.gz)', 'intraday bars');
const NEEDS_INDEX = needs('sp500.csv', 'returns, rv5 and rk_parzen for 2010 to 2015');
const OTHER_UNITS = 'They depend on the units of the measure, which the paper does not state.';
const OUT_OF_SAMPLE = 128;

/** The index on the paper's dates where it has the measure, and else the bars, whose returns run open to close as their measures do. */
function dataFor({ datasets }: PaperContext, name: string, onBars: boolean): Series | undefined {
  const { measure } = MODELS[name];
  if (onBars)
    return seriesFrom(datasets['spy-5min'], { from: '', to: '9999', measure, openToClose: true, fewestDays: 600 });
  return seriesFrom(datasets.sp500 ?? datasets[SHIPPED], { from: '2010-04-12', to: '2015-12-31', measure });
}

function summaryOf(values: Float64Array, isReturn: boolean): Record<string, Ours | string> {
  const { mean: center, maximum, minimum, standardDeviation, skewness, excessKurtosis } = summaryStatistics(values);
  const place = (value: number): Ours | string =>
    isReturn ? { value, tolerance: 0.25 * Math.abs(value) } : OTHER_UNITS;
  return {
    mean: isReturn ? summaryTolerance('mean', center) : OTHER_UNITS,
    maximum: place(maximum),
    minimum: place(minimum),
    sd: summaryTolerance('sd', standardDeviation),
    skewness: summaryTolerance('skewness', skewness),
    kurtosis: summaryTolerance('kurtosis', excessKurtosis),
    JB: { value: jarqueBera(values).pValue, tolerance: 0.01 },
    LB: { value: ljungBox(values).pValue, tolerance: 0.01 },
  };
}

export function jiangEstimates(context: PaperContext): Check {
  const { tables } = context;
  const task = (name: string, onBars: boolean): (() => VolatilityFit) | undefined => {
    const series = dataFor(context, name, onBars);
    return (
      series &&
      (() =>
        fitVolatility(
          resolveVolatilityModel({ ...MODELS[name], distribution: 'nig' }),
          sliceSeries(series, 0, -OUT_OF_SAMPLE),
          { mean: 'zero' },
        ))
    );
  };
  const names = Object.keys(MODELS);
  const tasks = Object.fromEntries(
    names.flatMap((name) => [
      [name, task(name, false)],
      [`${name} on bars`, task(name, true)],
    ]),
  );
  return replication<VolatilityFit>(
    context.identity('replication/estimates', 'Replication: seven models with NIG shocks'),
    tasks,
    (fits) => {
      const missing = (name: string): string => (/RV\)|RK/.test(name) ? NEEDS_INDEX : NEEDS_BARS);
      const summaries = beside({
        table: tables[1],
        note: `${SUMMARY_NOTE} An extreme may be off by 25%.`,
        ours(row, column) {
          const name = row === 'returns' ? 'G' : row.replace('Ln', 'RG');
          const series = dataFor(context, name, false) ?? dataFor(context, name, true);
          return series
            ? summaryOf(series.measure?.map(Math.log) ?? series.returns, name === 'G')[column]
            : missing(name);
        },
      });
      const estimates = beside({
        table: tables[2],
        note: 'Likelihoods and criteria are per day, scaled to 1,351 days; tolerances 0.05 a day, and 0.02 for the persistence.',
        ours(row, column) {
          const fit = fits[row] ?? fits[`${row} on bars`];
          if (!fit) return missing(row);
          const realized = row.startsWith('RG');
          if (realized && ['omega', 'xi'].includes(column)) return OTHER_UNITS;
          if (column === 'persistence') return { value: fit.persistence, tolerance: 0.02 };
          const perDay: Record<string, number | undefined> = {
            'l(r,x)': 1351 * fit.logLikelihood,
            'l(r)': 1351 * fit.partialLogLikelihood,
            AIC: fit.aic,
            BIC: fit.bic,
          };
          const total = perDay[column];
          if (total !== undefined)
            return fits[row]
              ? { value: total / fit.n, tolerance: column.startsWith('l') ? 0.05 * 1351 : 0.1 }
              : 'They need intraday prices on the paper’s own dates.';
          return estimateOf(fit, row === 'EG' ? ({ alpha: 'gamma', gamma: 'alpha' }[column] ?? column) : column);
        },
      });
      const onBars = names.flatMap((name) =>
        fits[`${name} on bars`] ? [{ name, fit: fits[`${name} on bars`] as VolatilityFit }] : [],
      );
      const exhibits: Exhibit[] = [
        {
          kind: 'table',
          title: 'All seven on the same SPY days',
          note: 'l(r,x) is a density of a different variable for each measure, so only l(r) compares them.',
          columns: ['Model', 'Days', 'l(r,x)', 'l(r)', 'Persistence', 'φ', 'σu'],
          rows: onBars.map(({ name, fit }) => [
            name,
            fit.n,
            fit.logLikelihood,
            fit.partialLogLikelihood,
            fit.persistence,
            fit.parameters.phi ?? null,
            fit.parameters.sigmaU ?? null,
          ]),
        },
        {
          kind: 'chart',
          mark: 'line',
          title: 'Figure 2: news impact curves',
          x: { label: 'z' },
          y: { label: 'effect on log variance' },
          rule: 0,
          points: onBars.slice(2).flatMap(({ name, fit }) => {
            const { newsImpact } = theory({ model: fit.model, distribution: 'nig', parameters: fit.parameters });
            return Array.from({ length: 25 }, (_, step) => step / 4 - 3).map((x) => ({
              series: name,
              x,
              y: newsImpact(x),
            }));
          }),
        },
      ];
      const partial = (name: string): number => fits[`${name} on bars`]?.partialLogLikelihood ?? NaN;
      const judged = (id: string, statement: string, held: boolean): ReturnType<typeof conclusion> =>
        conclusion({
          id,
          statement,
          source: `${SOURCE}, section 4.1`,
          evidence: 'replication',
          held: onBars.length > 0 ? held : undefined,
          reason:
            onBars.length > 0
              ? `l(r) on SPY: ${names.map((name) => `${name} ${partial(name).toFixed(1)}`).join(', ')}. The paper’s gap between RG and GARCH is over 600.`
              : NEEDS_BARS,
        });
      const findings = [
        judged(
          'realized-beats-garch',
          'Realized GARCH fits the returns better than GARCH and EGARCH',
          partial('RG(RV)') > Math.max(partial('G'), partial('EG')),
        ),
        judged(
          'res-fits-best',
          'Realized GARCH fits best with realized expected shortfall',
          names.every((name) => partial(name) <= partial('RG(RES)')),
        ),
      ];
      const summary =
        'The data is a stand-in for E-mini futures: the S&P 500 index on the paper’s dates, and for RAD, RVaR and RES five-minute SPY bars from other years.';
      return combined(summary, { findings }, summaries, estimates, {
        exhibits: [...gapChart('Ours against Table 2', estimates), ...(onBars.length > 0 ? exhibits : [])],
      });
    },
  );
}

export function jiangForecasts(context: PaperContext): Check {
  const { tables, seed } = context;
  const names = Object.keys(MODELS);
  const losses = tables[3].columns.slice(0, -1);
  const refit = byProfile(context, 32, 1);
  const windows = {
    'all days before, moving': {},
    'all days before, expanding': { expanding: true },
    '500 days': { window: 500 },
    '250 days': { window: 250 },
  };
  const task = (name: string, design: object): (() => number[]) | undefined => {
    const series = dataFor(context, name, true);
    const firstOrigin = (series?.returns.length ?? 0) - OUT_OF_SAMPLE;
    const settings = {
      ...MODELS[name],
      distribution: 'nig',
      mean: 'zero',
      window: firstOrigin,
      firstOrigin,
      refit,
      seed,
      ...design,
    } as const;
    return series && firstOrigin >= settings.window
      ? () =>
          rolling(series, settings)
            .slice(0, -1)
            .map(({ variance = NaN }) => variance)
      : undefined;
  };
  const tasks = Object.fromEntries(
    Object.entries(windows).flatMap(([window, design]) =>
      names.map((name) => [`${window}: ${name}`, task(name, design)]),
    ),
  );
  return replication(
    context.identity('replication/forecasts', 'Replication: the model confidence set'),
    tasks,
    (forecasts) => {
      const available = Object.keys(windows).filter((window) => names.every((name) => forecasts[`${window}: ${name}`]));
      const sets = available.map((window) =>
        Object.fromEntries(
          ['RV', 'RK'].flatMap((proxyName) =>
            losses.map((loss) => {
              const proxy = dataFor(context, `RG(${proxyName})`, true)?.measure?.subarray(-OUT_OF_SAMPLE);
              const daily = Object.fromEntries(
                names.map((name) => [name, dailyLosses(loss, { proxy, variance: forecasts[`${window}: ${name}`] })]),
              );
              return [
                `${proxyName} ${loss}`,
                modelConfidenceSet(daily, { seed, resamples: byProfile(context, 1000, 10_000) }).pValues,
              ];
            }),
          ),
        ),
      );
      const grade = (set: (typeof sets)[number], name: string, proxies: readonly string[]): number =>
        100 * mean(proxies.flatMap((proxy) => losses.map((loss) => Number(set[`${proxy} ${loss}`][name] >= 0.1))));
      const table = beside({
        table: tables[3],
        note: 'A cell matches if both keep the model or both eliminate it; a grade, within 25 points.',
        ours(row, column) {
          if (sets.length === 0) return NEEDS_BARS;
          const [name, proxy] = row.split(' by ');
          if (column === 'grade') return { value: grade(sets[0], name, [proxy]), tolerance: 25 };
          const value = sets[0][`${proxy} ${column}`][name];
          return { value, agrees: (published) => (published === 'ELI') === value < 0.1 };
        },
      });
      const overall = (name: string): number => grade(sets[0], name, ['RV', 'RK']);
      const finding = conclusion({
        id: 'res-forecasts-best',
        statement: 'Realized expected shortfall gives the best volatility forecasts',
        source: `${SOURCE}, Table 3`,
        evidence: 'replication',
        held:
          sets.length > 0 ? names.every((name) => name === 'RG(RES)' || overall(name) < overall('RG(RES)')) : undefined,
        reason:
          sets.length > 0
            ? `Percent of the 18 confidence sets that hold each model: ${names.map((name) => `${name} ${formatNumber(overall(name), 2)}`).join(', ')}.`
            : NEEDS_BARS,
      });
      const robustness: Exhibit = {
        kind: 'table',
        title: 'Section 4.3: percent of the 18 confidence sets that hold each model, by estimation window',
        columns: ['Window', ...names],
        rows: available.map((window, index) => [
          window,
          ...names.map((name) => Math.round(grade(sets[index], name, ['RV', 'RK']))),
        ]),
      };
      const summary = `A stand-in: the last ${OUT_OF_SAMPLE} days of the SPY bars, as many as the paper’s six months, refitted every ${refit === 1 ? 'day' : `${refit} days (daily in the full profile)`}.`;
      return combined(summary, { findings: [finding] }, table, { exhibits: sets.length > 0 ? [robustness] : [] });
    },
  );
}
