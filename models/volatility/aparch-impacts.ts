import { fastExp, fastLog } from '../numerics/elementary.js';
import { sum } from '../numerics/statistics.js';

/** At γ = ±1 the slope by γ may be infinite. Just inside, it is finite and points the same way. */
const LEAST_WEIGHT = 1e-10;

function fillLogs(logs: Float64Array, returns: Float64Array, mu: number, gamma: number): void {
  for (let t = 0; t < returns.length; t++) {
    const shock = returns[t] - mu;
    const size = Math.abs(shock);
    logs[t + 1] = shock === 0 ? 0 : fastLog(Math.max(size - gamma * shock, LEAST_WEIGHT * size));
  }
}

/** Fills each day's (|ε| − γε)^δ for ε = r − μ, one place on, with its derivatives by ε, γ and δ. The first place gets their means. */
export function fillImpacts(
  returns: Float64Array,
  { mu, gamma, delta }: { mu: number; gamma: number; delta: number },
  [impacts, byShock, byGamma, byDelta]: readonly Float64Array[],
): void {
  const days = returns.length;
  fillLogs(byDelta, returns, mu, gamma);
  // For falls, then for rises: whether the side counts, and ∂log impact / ∂γ. A branch on the sign would miss every other day.
  const counts = Float64Array.of(Number(1 + gamma > LEAST_WEIGHT), Number(1 - gamma > LEAST_WEIGHT));
  const slopes = Float64Array.of(delta / Math.max(1 + gamma, LEAST_WEIGHT), -delta / Math.max(1 - gamma, LEAST_WEIGHT));
  for (let t = 1; t <= days; t++) {
    const shock = returns[t - 1] - mu;
    const side = Number(shock > 0);
    const power = shock === 0 ? 0 : fastExp(delta * byDelta[t]);
    const impact = (impacts[t] = counts[side] * power);
    byGamma[t] = slopes[side] * power;
    byDelta[t] *= impact;
    byShock[t] = shock === 0 ? 0 : (delta * impact) / shock;
  }
  for (const values of [impacts, byGamma, byDelta]) values[0] = sum(values.subarray(1, days + 1)) / days;
}
