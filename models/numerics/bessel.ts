const EULER = 0.5772156649015329;
const STEP = 0.35;
const SQUARES = Float64Array.from({ length: 18 }, (_, node) => (node * STEP) ** 2);
const WEIGHTS = SQUARES.map((square, node) => (node === 0 ? 1 : 2) * STEP * Math.exp(-square));

/**
 * Writes eˣK₀(x) and eˣK₁(x) to `result[0]` and `result[1]`, to about 1e-13.
 * Below 2 by the power series (DLMF 10.31.1-2); above by the trapezoid rule on ∫ exp(−u²) (u² + 2x)^(−1/2) du.
 */
export function scaledBesselK(x: number, result: Float64Array): void {
  let zeroth = 0;
  let first = 0;
  if (x >= 2) {
    for (let node = 0; node < SQUARES.length; node++) {
      const term = WEIGHTS[node] / Math.sqrt(SQUARES[node] + 2 * x);
      zeroth += term;
      first += term * SQUARES[node];
    }
    result[0] = zeroth;
    result[1] = zeroth + first / x;
    return;
  }
  const quarterSquare = 0.25 * x * x;
  let harmonic = -Math.log(0.5 * x) - EULER;
  let term = 1;
  for (let order = 1; term > 1e-18; order++) {
    const reciprocal = 1 / order;
    zeroth += term * harmonic;
    first += term * reciprocal * (harmonic + 0.5 * reciprocal);
    harmonic += reciprocal;
    term *= quarterSquare * reciprocal * reciprocal;
  }
  const scale = Math.exp(x);
  result[0] = scale * zeroth;
  result[1] = scale * (1 / x - 0.5 * x * first);
}
