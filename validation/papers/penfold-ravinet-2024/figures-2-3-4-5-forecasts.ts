import type { Chart } from '../../engine/claim.js';
import { timeChart } from '../../engine/time-chart.js';
import { hedgeCharts } from '../../statistics/comparison/hedging.js';
import { HEDGED, type Dated } from './design.js';
import type { OutOfSample } from './out-of-sample.js';

/** Figures 2 to 4, with those of the appendix, for each series; and Figure 5 for the hedged ones. */
export function forecastFigures(results: readonly { row: string; series: Dated; result: OutOfSample }[]): Chart[] {
  return results.flatMap(({ row, series, result: { days, paths, hedges } }) => {
    const [dates, returns] = [series.dates.slice(-days), series.returns.subarray(-days)];
    return [
      timeChart(
        `Figure 2, from our data: ${row}, volatility forecast ten days ahead`,
        'volatility',
        dates.slice(9),
        paths.volatility,
      ),
      timeChart(`Figure 3, from our data: ${row}, one-day VaR at 1%`, 'return', dates, {
        return: returns,
        ...paths.valueAtRisk,
      }),
      timeChart(`Figure 4, from our data: ${row}, one-day ES at 1%`, 'return', dates, {
        return: returns,
        ...paths.expectedShortfall,
      }),
      ...(HEDGED.includes(row) ? hedgeCharts(hedges) : []).map((chart) => ({
        ...chart,
        title: `Figure 5, from our data: ${row}. ${chart.title}`,
      })),
    ];
  });
}
