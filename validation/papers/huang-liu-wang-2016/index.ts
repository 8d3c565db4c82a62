import { bodyRows } from '../../audit/printed-table.js';
import type { Paper } from '../paper.js';
import { horizonSimulation, likelihoodRatioSimulation } from './simulation.js';
import { huangForecasts } from './table-6-forecasts.js';
import { huangEstimates } from './estimates.js';

export const huangLiuWang: Paper = {
  id: 'huang-liu-wang-2016',
  title: 'Huang, Liu and Wang (2016): Realized HAR GARCH',
  datasets: (tables) => bodyRows(tables[1]).map((row) => row.toLowerCase()),
  inquiries: (context) =>
    [huangEstimates, huangForecasts, horizonSimulation, likelihoodRatioSimulation].map((build) => build(context)),
};
