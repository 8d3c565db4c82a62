import { dot } from '../models/numerics/vectors.js';
import { between, type VolatilityProcess } from './process.js';

const LAGS = 1000;

/** Baillie, Bollerslev and Mikkelsen (1996), cut off at 1,000 lags. */
export function figarchProcess(): VolatilityProcess {
  return {
    // Near φ = 0 the bound cuts off its errors in short samples, and they seem not to fall as 1/√n.
    typical: {
      parameters: { mu: 0.03, omega: 0.04, phi: 0.2, d: 0.45, beta: 0.55 },
      source: 'round values inside the constraints',
    },
    region(unit) {
      const d = between(unit('persistence'), 0.05, 0.95);
      const phi = (unit('phi') * (1 - d)) / 2;
      return { omega: LAGS ** -Math.min(d, 0.5), phi, d, beta: 0.999 * (1 - unit('news')) * (d + phi) };
    },
    path({ parameters: { omega, phi, d, beta }, z, initialVariance }) {
      // (1 − L)ᵈ = 1 − Σ δⱼ Lʲ
      const weights = [d - beta + phi];
      for (let lag = 2, delta = d; lag <= LAGS; lag++) {
        weights.push(beta * weights[lag - 2] + ((lag - 1 - d) / lag - phi) * delta);
        delta *= (lag - 1 - d) / lag;
      }
      const oldestFirst = Float64Array.from(weights).reverse();
      const squares = new Float64Array(LAGS + z.length).fill(initialVariance);
      const variance: number[] = [];
      for (let t = 0; t < z.length; t++) {
        variance.push(t === 0 ? initialVariance : omega / (1 - beta) + dot(oldestFirst, squares.subarray(t)));
        squares[LAGS + t] = variance[t] * z[t] ** 2;
      }
      return { variance };
    },
  };
}
