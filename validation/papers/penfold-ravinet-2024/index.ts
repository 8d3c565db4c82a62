import { bodyRows } from '../../audit/printed-table.js';
import type { Paper } from '../paper.js';
import { constraintSimulation } from './simulation.js';
import { penfoldEstimates } from './tables-1-2-3-estimates.js';
import { penfoldForecasts } from './forecasts.js';

export const penfoldRavinet: Paper = {
  id: 'penfold-ravinet-2024',
  title: 'Penfold and Ravinet (2024): multi-step VaR and ES',
  datasets: (tables) => ['sp500', ...bodyRows(tables[1]).map((row) => row.toLowerCase())],
  inquiries: (context) => [penfoldEstimates, penfoldForecasts, constraintSimulation].map((build) => build(context)),
};
