import {
  forecastBlock,
  joinBlocks,
  rollingBlocks,
  type OriginForecast,
  type RollingSettings,
} from '../../models/forecasting/rolling.js';
import type { Series } from '../../models/series.js';
import { resolveModel, type ModelChoice } from './registry.js';

/** Forecasts from every origin, the last of which lies beyond the data. */
export function rolling(series: Series, settings: ModelChoice & RollingSettings): OriginForecast[] {
  const model = resolveModel(settings);
  return joinBlocks(
    rollingBlocks(series.returns.length, settings).map((block) => forecastBlock(model, series, settings, block)),
  );
}
