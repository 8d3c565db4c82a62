import { requireInteger, requireOneOf } from '../input-error.js';
import { isStable, type Arma } from '../numerics/arma.js';
import { addScaled, columns } from '../numerics/vectors.js';
import { lagNames, lagValues, named, type Parameters } from '../parameters.js';

export interface ArmaOrder {
  readonly ar: number;
  readonly ma: number;
}

export type MeanForm = 'zero' | 'constant' | ArmaOrder;

export interface MeanEquation {
  readonly names: readonly string[];
  readonly shocks: Float64Array;
  /** ∂shock[t] / ∂parameter */
  readonly direct: Readonly<Record<string, Float64Array>>;
  run(parameters: Parameters): void;
}

export function meanFormOf(parameters: Parameters): MeanForm {
  const order = { ar: lagValues(parameters, 'ar').length, ma: lagValues(parameters, 'ma').length };
  if (order.ar + order.ma > 0) return order;
  return 'mu' in parameters ? 'constant' : 'zero';
}

export function meanArma(parameters: Parameters): Arma {
  const autoregressive = lagValues(parameters, 'ar');
  const intercept = (parameters.mu ?? 0) * autoregressive.reduce((rest, coefficient) => rest - coefficient, 1);
  return { intercept, autoregressive, movingAverage: [1, ...lagValues(parameters, 'ma')] };
}

export function isStationaryAndInvertible(parameters: Parameters): boolean {
  return isStable(lagValues(parameters, 'ar')) && isStable(lagValues(parameters, 'ma').map((value) => -value));
}

/** Divides by 1 + Σ θⱼ Lʲ, in place. */
function invertMovingAverage(values: Float64Array, weights: readonly number[]): void {
  for (let t = 1; t < values.length; t++) {
    for (let lag = Math.min(t, weights.length); lag >= 1; lag--) values[t] -= weights[lag - 1] * values[t - lag];
  }
}

/** rₜ = μ + Σ arᵢ (rₜ₋ᵢ − μ) + Σ maⱼ εₜ₋ⱼ + εₜ, with returns at μ and shocks at 0 before the sample. */
export function meanEquation(form: MeanForm, returns: Float64Array): MeanEquation {
  if (typeof form === 'string') requireOneOf('mean', form, ['constant', 'zero']);
  if (form === 'zero') return { names: [], shocks: returns, direct: {}, run: () => undefined };
  const { ar, ma } = form === 'constant' ? { ar: 0, ma: 0 } : form;
  requireInteger('the AR order', ar, 0, 5);
  requireInteger('the MA order', ma, 0, 5);
  const [arNames, maNames] = [lagNames('ar', ar), lagNames('ma', ma)];
  const names = ['mu', ...arNames, ...maNames];
  const days = returns.length;
  const [shocks, minusOnes, ...slopes] = columns(2 + names.length, days);
  minusOnes.fill(-1);
  const direct = named(names, slopes);
  direct.mu.fill(-1);

  function run(parameters: Parameters): void {
    const { mu } = parameters;
    shocks.set(returns);
    addScaled(shocks, mu, minusOnes);
    if (ar + ma === 0) return;
    const weights = maNames.map((name) => parameters[name]);
    direct.mu.fill(-1);
    arNames.forEach((name, index) => {
      for (let t = index + 1; t < days; t++) {
        direct[name][t] = mu - returns[t - index - 1];
        shocks[t] += parameters[name] * direct[name][t];
        direct.mu[t] += parameters[name];
      }
    });
    invertMovingAverage(shocks, weights);
    maNames.forEach((name, index) => {
      for (let t = index + 1; t < days; t++) direct[name][t] = -shocks[t - index - 1];
    });
    for (const slope of slopes) invertMovingAverage(slope, weights);
  }

  return { names, shocks, direct, run };
}
