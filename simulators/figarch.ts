import { between, type VolatilityProcess } from './process.js';

const LAGS = 1000;

/** Σ weights[j] × squares[from + j], for four days `from` in a row: each number that is read serves all four. */
function fourSums(weights: Float64Array, squares: Float64Array, from: number, sums: Float64Array): void {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let a = squares[from];
  let b = squares[from + 1];
  let c = squares[from + 2];
  for (let j = 0; j < LAGS; j++) {
    const weight = weights[j];
    const d = squares[from + j + 3];
    first += weight * a;
    second += weight * b;
    third += weight * c;
    fourth += weight * d;
    a = b;
    b = c;
    c = d;
  }
  sums[0] = first;
  sums[1] = second;
  sums[2] = third;
  sums[3] = fourth;
}

/** Baillie, Bollerslev and Mikkelsen (1996), cut off at 1,000 lags. */
export function figarchProcess(): VolatilityProcess {
  return {
    // Near φ = 0 the bound cuts off its errors in short samples, and they seem not to fall as 1/√n.
    typical: {
      parameters: { mu: 0.03, omega: 0.04, phi: 0.2, d: 0.45, beta: 0.55 },
      source: 'round values inside the constraints',
      fewestDays: 1500,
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
      const squares = new Float64Array(LAGS + z.length + 3).fill(initialVariance, 0, LAGS);
      const [variance, sums] = [new Float64Array(z.length), new Float64Array(4)];
      for (let t = 0; t < z.length; t++) {
        // The sums of four days are taken before any of their shocks is known, and those are added after.
        if (t % 4 === 0) fourSums(oldestFirst, squares, t, sums);
        variance[t] = omega / (1 - beta) + sums[t % 4];
        for (let lag = 1; lag <= t % 4; lag++) variance[t] += weights[lag - 1] * squares[LAGS + t - lag];
        if (t === 0) variance[t] = initialVariance;
        squares[LAGS + t] = variance[t] * z[t] ** 2;
      }
      return { variance: [...variance] };
    },
  };
}
