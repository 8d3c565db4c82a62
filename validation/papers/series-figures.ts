import { logarithms } from '../../models/numerics/vectors.js';
import type { Series } from '../../models/series.js';
import type { Chart } from '../engine/claim.js';
import { timeChart } from '../engine/time-chart.js';

/** The plots of the data with which the papers begin, for as many series as fit a page. */
export function seriesFigures(figure: string, series: readonly (readonly [string, Series])[]): Chart[] {
  return series.slice(-2).flatMap(([name, { dates, returns, measure }]) => [
    timeChart(`${figure}, from our data: returns of ${name}`, 'return', dates, { return: returns }),
    ...(measure
      ? [
          timeChart(`${figure}, from our data: the log measure of ${name}`, 'log measure', dates, {
            'log measure': logarithms(measure),
          }),
        ]
      : []),
  ]);
}
