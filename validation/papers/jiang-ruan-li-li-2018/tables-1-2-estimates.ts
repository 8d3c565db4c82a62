import { fitVolatility, type VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import { sliceSeries } from '../../../models/series.js';
import { newsImpactOf } from '../../../models/volatility/theory.js';
import type { Exhibit, Finding } from '../../engine/claim.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { jarqueBera, ljungBox, summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { resolveVolatilityModel } from '../../subjects/registry.js';
import { beside, combined, estimateOf, gapChart, needs, plainFigures, type Ours } from '../beside.js';
import { conclusion } from '../conclusion.js';
import { replication, type PaperContext } from '../paper.js';
import { seriesFigures } from '../series-figures.js';
import { dataFor, MODELS, NEEDS_BARS, OUT_OF_SAMPLE, SOURCE, STAND_IN } from './design.js';
const NEEDS_INDEX = needs('sp500.csv', 'returns, rv5 and rk_parzen for 2010 to 2015');
const OTHER_UNITS = 'They depend on the units of the measure, which the paper does not state.';

function summaryOf(values: Float64Array, isReturn: boolean): Record<string, Ours | string> {
  const statistics = summaryStatistics(values);
  const figures = plainFigures({
    ...statistics,
    sd: statistics.standardDeviation,
    kurtosis: statistics.excessKurtosis,
    JB: jarqueBera(values).pValue,
    LB: ljungBox(values).pValue,
  });
  return isReturn ? figures : { ...figures, mean: OTHER_UNITS, maximum: OTHER_UNITS, minimum: OTHER_UNITS };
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
        standIn: STAND_IN,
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
        standIn: STAND_IN,
        note: 'Our likelihoods are scaled to 1,351 days, and the criteria are per day.',
        ours(row, column) {
          const fit = fits[row] ?? fits[`${row} on bars`];
          if (!fit) return missing(row);
          const realized = row.startsWith('RG');
          if (realized && ['omega', 'xi'].includes(column)) return OTHER_UNITS;
          if (column === 'persistence') return { value: fit.persistence };
          const perDay: Record<string, number | undefined> = {
            'l(r,x)': 1351 * fit.logLikelihood,
            'l(r)': 1351 * fit.partialLogLikelihood,
            AIC: fit.aic,
            BIC: fit.bic,
          };
          const total = perDay[column];
          if (total !== undefined)
            return fits[row] ? { value: total / fit.n } : 'They need intraday prices on the paper’s own dates.';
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
          title: 'Figure 2, from our data: news impact curves',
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
      const likelihood = (name: string, part: 'logLikelihood' | 'partialLogLikelihood'): number =>
        fits[`${name} on bars`]?.[part] ?? NaN;
      const listed = (part: 'logLikelihood' | 'partialLogLikelihood', chosen: readonly string[]): string =>
        chosen.map((name) => `${name} ${likelihood(name, part).toFixed(1)}`).join(', ');
      const realized = names.slice(2);
      const judged = (id: string, statement: string, held: boolean, reason: string): Finding =>
        conclusion({
          id,
          statement,
          source: `${SOURCE}, sections 4.1 and 5`,
          evidence: 'replication',
          basis: onBars.length > 0 ? 'other' : 'none',
          held,
          reason: onBars.length > 0 ? reason : NEEDS_BARS,
        });
      const findings = [
        judged(
          'realized-beats-garch',
          'Realized GARCH fits the returns better than GARCH and EGARCH',
          realized.every((name) =>
            ['G', 'EG'].every(
              (plain) => likelihood(name, 'partialLogLikelihood') > likelihood(plain, 'partialLogLikelihood'),
            ),
          ),
          `l(r) on SPY: ${listed('partialLogLikelihood', names)}. The paper’s gap between RG and GARCH is over 600.`,
        ),
        judged(
          'risk-measures-fit-better',
          'By l(r,x), the three realized risk measures fit better than RV and RK',
          realized
            .slice(2)
            .every((name) =>
              realized
                .slice(0, 2)
                .every((usual) => likelihood(name, 'logLikelihood') > likelihood(usual, 'logLikelihood')),
            ),
          `l(r,x) on SPY: ${listed('logLikelihood', realized)}. It is the authors’ criterion, but is a density of another variable for each measure: see our own questions.`,
        ),
        judged(
          'res-fits-best',
          'By l(r,x), realized expected shortfall fits best',
          realized.every((name) => likelihood(name, 'logLikelihood') <= likelihood('RG(RES)', 'logLikelihood')),
          `l(r,x) on SPY: ${listed('logLikelihood', realized.slice(2))}.`,
        ),
      ];
      const plotted = ['RG(RV)', 'RG(RES)'].flatMap((name) => {
        const series = dataFor(context, name, name === 'RG(RES)');
        return series ? [[name === 'RG(RES)' ? 'SPY, with RES' : 'the S&P 500, with RV', series] as const] : [];
      });
      return combined(STAND_IN, { findings }, summaries, estimates, {
        exhibits: [
          ...gapChart('Ours against Table 2', estimates),
          ...seriesFigures('Figure 1', plotted),
          ...(onBars.length > 0 ? exhibits : []),
        ],
      });
    },
  );
}
