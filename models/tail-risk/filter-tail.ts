import { InputError, requireLevel } from '../input-error.js';
import { empiricalTail, type TailRisk } from '../numerics/statistics.js';
import { columns } from '../numerics/vectors.js';
import { requireParameters, type Parameters } from '../parameters.js';
import type { Series } from '../series.js';
import type { TailContext, TailModel, TailPaths } from './tail-model.js';

export interface FilteredTail extends TailPaths {
  /** The mean FZ0 loss; Infinity if ES ≤ VaR < 0 fails on some day, in which case later days are NaN. */
  readonly loss: number;
}

/** Checks the series against what the model needs. The recursion starts at the sample's own VaR and ES unless told. */
export function tailContext(model: TailModel, series: Series, level: number, initial?: TailRisk): TailContext {
  requireLevel(level);
  const zero = model.needsNonZeroReturns ? series.returns.indexOf(0) : -1;
  if (zero >= 0)
    throw new InputError(
      `returns, row ${zero + 1}: ${model.title} takes log |return|, so leave out days with a zero return`,
    );
  const start = initial ?? empiricalTail(series.returns, level);
  if (!(start.valueAtRisk < 0)) {
    throw new InputError(
      `the ${level} quantile of the returns is ${start.valueAtRisk}, not a loss; are these prices, or gross returns?`,
    );
  }
  return { series, level, initial: start };
}

export function emptyPaths(days: number): TailPaths {
  const [valueAtRisk, expectedShortfall] = columns(2, days + 1);
  return { valueAtRisk: valueAtRisk.fill(NaN), expectedShortfall: expectedShortfall.fill(NaN) };
}

export function filterTail(
  model: TailModel,
  parameters: Parameters,
  series: Series,
  settings: { level: number; initial?: TailRisk },
): FilteredTail {
  requireParameters(
    model.title,
    model.names.map((name) => ({ name })),
    parameters,
  );
  const paths = emptyPaths(series.returns.length);
  const loss = model.recursion(tailContext(model, series, settings.level, settings.initial)).loss(parameters, paths);
  return { ...paths, loss };
}
