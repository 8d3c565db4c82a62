/** The tables and charts of a fitted volatility model. */
import { distribution } from '../../../models/distributions/families.js';
import { filterVolatility, type FilterSettings } from '../../../models/estimation/filter.js';
import type { VolatilityFit } from '../../../models/estimation/fit-volatility.js';
import { sorted } from '../../../models/numerics/statistics.js';
import { tabulate } from '../../../models/numerics/vectors.js';
import type { Parameters } from '../../../models/parameters.js';
import type { Series } from '../../../models/series.js';
import type { VolatilityModel } from '../../../models/volatility/model.js';
import { newsImpactOf } from '../../../models/volatility/theory.js';
import type { Chart, Table } from '../../engine/claim.js';
import { formatNumber, formatPValue } from '../../engine/format.js';
import { timeChart } from '../../engine/time-chart.js';
import { autocorrelations } from './describe.js';
import { DIAGNOSTICS, type Diagnostics } from './residuals.js';

export function estimatesTable({
  parameters,
  notEstimated = [],
  standardErrors: { robust, hessian, opg },
}: VolatilityFit): Table {
  return {
    kind: 'table',
    title: 'Estimates and standard errors',
    columns: ['Parameter', 'Estimate', 'Robust', 'Hessian', 'Outer product', 'Robust t'],
    rows: Object.entries(parameters).map(([name, value]) => [
      name,
      formatNumber(value, 6),
      ...(notEstimated.includes(name)
        ? ['not estimated', null, null, null]
        : [
            ...[robust, hessian, opg].map((errors) => formatNumber(errors[name], 6)),
            robust[name] ? (value / robust[name]).toFixed(2) : 'n/a',
          ]),
    ]),
  };
}

export function diagnosticsTable(diagnostics: Diagnostics): Table {
  return {
    kind: 'table',
    title: 'Residual diagnostics',
    columns: ['Test', 'Statistic', 'p-value', 'At 5%'],
    rows: Object.entries(DIAGNOSTICS).map(([id, { title, rejection }]) => {
      const test = diagnostics[id as keyof Diagnostics];
      if ('unavailable' in test) return [title, null, null, `unavailable: ${test.unavailable}`];
      const verdict = test.pValue <= 0.05 ? ({ text: rejection, tone: 'warning' } as const) : 'not rejected';
      return [title, test.statistic, formatPValue(test.pValue), verdict];
    }),
  };
}

/** Every residual in the tails, and 150 between them. */
function quantileChart(model: VolatilityModel, parameters: Parameters, z: Float64Array): Chart {
  const shocks = distribution(model.distribution, parameters);
  const ascending = sorted(z);
  const stride = Math.ceil(z.length / 150);
  const points = [...ascending.keys()]
    .filter((rank) => rank < 50 || rank >= z.length - 50 || rank % stride === 0)
    .map((rank) => ({ x: shocks.quantile((rank + 0.5) / z.length), y: ascending[rank] }));
  return {
    kind: 'chart',
    mark: 'dot',
    title: `QQ plot against the fitted ${model.distribution} distribution`,
    note: 'Dots below the line on the left are losses that the distribution makes too rare.',
    x: { label: 'quantile of the distribution' },
    y: { label: 'standardised residual' },
    points: [...points, ...[points[0], points[points.length - 1]].map(({ x }) => ({ x, y: x, reference: true }))],
  };
}

export function fitCharts(
  model: VolatilityModel,
  parameters: Parameters,
  series: Series,
  settings: FilterSettings = {},
): Chart[] {
  const { variance, standardizedResiduals, presample } = filterVolatility(model, parameters, series, settings);
  const z = standardizedResiduals.filter(Number.isFinite);
  const band = 1.96 / Math.sqrt(z.length);
  const newsImpact = newsImpactOf(model, parameters);
  return [
    timeChart('Fitted volatility', 'volatility', series.dates?.slice(presample), {
      'absolute return': series.returns.subarray(presample).map(Math.abs),
      volatility: variance.subarray(0, -1).map(Math.sqrt),
    }),
    quantileChart(model, parameters, z),
    {
      kind: 'chart',
      mark: 'dot',
      title: 'Autocorrelations of the residuals',
      note: 'Under a right model about 95% of the dots lie in the band.',
      x: { label: 'lag' },
      y: { label: 'autocorrelation' },
      band: { lower: -band, upper: band },
      points: Object.entries({ residuals: z, 'their squares': z.map((value) => value * value) }).flatMap(
        ([name, values]) =>
          Array.from(autocorrelations(values, { lags: 22 }), (y, x) => ({ series: name, x, y })).slice(1),
      ),
    },
    {
      kind: 'chart',
      mark: 'line',
      title: 'News impact curve',
      x: { label: 'standardised return z' },
      y: { label: 'relative effect on tomorrow’s variance' },
      rule: 0,
      points: [...tabulate(33, (step) => step / 4 - 4)].map((x) => ({ x, y: newsImpact(x) })),
    },
  ];
}
