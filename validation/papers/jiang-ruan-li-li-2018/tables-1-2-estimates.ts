import { fitVolatility, type VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import { sliceSeries } from '../../../models/series.js';
import { newsImpactOf } from '../../../models/volatility/theory.js';
import type { Exhibit } from '../../engine/claim.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { jarqueBera, ljungBox, summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { beside, combined, estimateOf, gapChart, needs, SUMMARY_NOTE, summaryTolerance, type Ours } from '../beside.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { dataFor, MODELS, NEEDS_BARS, OUT_OF_SAMPLE, SOURCE } from './design.js';
const NEEDS_INDEX = needs('sp500.csv', 'returns, rv5 and rk_parzen for 2010 to 2015');
const OTHER_UNITS = 'They depend on the units of the measure, which the paper does not state.';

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

export function jiangEstimates(context: PaperContext): Inquiry {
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
            const newsImpact = newsImpactOf(
              resolveVolatilityModel({ model: fit.model, distribution: 'nig' }),
              fit.parameters,
            );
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
