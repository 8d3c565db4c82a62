import { InputError, requireLevel, requireOneOf } from '../../../models/input-error.js';
import { tabulate } from '../../../models/numerics/vectors.js';
import { finiteArray, positiveArray } from '../../../models/series.js';
import { fzLoss } from '../../../models/tail-risk/fz-loss.js';

type VarianceLoss = (proxy: number, forecast: number) => number;

/**
 * The nine losses of Jiang, Ruan, Li and Li (2018), equations 13 to 21, and the other form of QLIKE. Only `mse` and the two
 * QLIKEs rank forecasts rightly under a noisy proxy (Patton 2011).
 */
export const varianceLosses: Readonly<Record<string, VarianceLoss>> = {
  'mse-sd': (proxy, forecast) => (Math.sqrt(proxy) - Math.sqrt(forecast)) ** 2,
  'mae-sd': (proxy, forecast) => Math.abs(Math.sqrt(proxy) - Math.sqrt(forecast)),
  mse: (proxy, forecast) => (proxy - forecast) ** 2,
  mae: (proxy, forecast) => Math.abs(proxy - forecast),
  hmse: (proxy, forecast) => (1 - forecast / proxy) ** 2,
  hmae: (proxy, forecast) => Math.abs(1 - forecast / proxy),
  r2log: (proxy, forecast) => Math.log(proxy / forecast) ** 2,
  'mae-log': (proxy, forecast) => Math.abs(Math.log(proxy / forecast)),
  qlike: (proxy, forecast) => Math.log(forecast) + proxy / forecast,
  'qlike-normalized': (proxy, forecast) => proxy / forecast - Math.log(proxy / forecast) - 1,
};

/** (α − 1{y ≤ v}) (y − v), which the true quantile minimises (Koenker and Bassett 1978). */
export function tickLoss(outcome: number, valueAtRisk: number, level: number): number {
  return (level - Number(outcome <= valueAtRisk)) * (outcome - valueAtRisk);
}

/** `rmse` is `mse` day by day; its mean is reported as a root. */
export const lossIds: readonly string[] = [...Object.keys(varianceLosses), 'rmse', 'fz0', 'tick'];

/** A variance loss reads `variance` and `proxy`; `tick` and `fz0` read the rest. */
export interface LossInput {
  readonly variance?: ArrayLike<number>;
  readonly proxy?: ArrayLike<number>;
  readonly returns?: ArrayLike<number>;
  readonly valueAtRisk?: ArrayLike<number>;
  readonly expectedShortfall?: ArrayLike<number>;
  readonly level?: number;
}

export function dailyLosses(id: string, input: LossInput): Float64Array {
  requireOneOf('loss', id, lossIds);
  const needed = <Key extends keyof LossInput>(key: Key): NonNullable<LossInput[Key]> => {
    const value = input[key];
    if (value === undefined) throw new InputError(`the ${id} loss needs ${key}`);
    return value;
  };
  let losses: Float64Array;
  if (id === 'fz0' || id === 'tick') {
    const level = needed('level');
    requireLevel(level);
    const returns = finiteArray('return', needed('returns'));
    const valueAtRisk = finiteArray('var', needed('valueAtRisk'), returns.length);
    const shortfall = id === 'fz0' ? finiteArray('es', needed('expectedShortfall'), returns.length) : undefined;
    losses = returns.map((outcome, day) =>
      shortfall ? fzLoss(outcome, valueAtRisk[day], shortfall[day], level) : tickLoss(outcome, valueAtRisk[day], level),
    );
  } else {
    const variance = positiveArray('variance', needed('variance'));
    const proxy = finiteArray('proxy', needed('proxy'), variance.length);
    const loss = varianceLosses[id === 'rmse' ? 'mse' : id];
    losses = tabulate(variance.length, (day) => (proxy[day] < 0 ? NaN : loss(proxy[day], variance[day])));
  }
  const undefinedAt = losses.findIndex((loss) => !Number.isFinite(loss));
  if (undefinedAt < 0) return losses;
  const cause =
    id === 'fz0' ? 'the ES is not negative' : 'the proxy is not positive (mse and qlike take a proxy of zero)';
  throw new InputError(`row ${undefinedAt + 1}: the ${id} loss is undefined, because ${cause}`);
}
