import type { Paper } from '../paper.js';
import { jiangRuanLiLiAudit } from './audit.js';
import { tailMeasureSimulation } from './simulation.js';
import { jiangForecasts } from './table-3-forecasts.js';
import { jiangEstimates } from './tables-1-2-estimates.js';

export const jiangRuanLiLi: Paper = {
  id: 'jiang-ruan-li-li-2018',
  title: 'Jiang, Ruan, Li and Li (2018): realized risk measures',
  datasets: () => ['sp500', 'spy-5min'],
  audit: jiangRuanLiLiAudit,
  inquiries: (context) => [jiangEstimates, jiangForecasts, tailMeasureSimulation].map((build) => build(context)),
};
