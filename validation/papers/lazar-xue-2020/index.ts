import type { Paper } from '../paper.js';
import { lazarXueAudit } from './audit.js';
import { INDICES } from './design.js';
import { lazarXueForecasts } from './forecasts.js';
import { realizedGasSimulation } from './simulation.js';
import { lazarXueMarginals } from './table-1-marginals.js';
import { lazarXueFits } from './table-2-fits.js';

export const lazarXue: Paper = {
  id: 'lazar-xue-2020',
  title: 'Lazar and Xue (2020): GAS models with intraday data',
  datasets: () => Object.values(INDICES),
  audit: lazarXueAudit,
  inquiries: (context) =>
    [lazarXueMarginals, lazarXueFits, lazarXueForecasts, realizedGasSimulation].map((build) => build(context)),
};
