const STEP = 1 / 32;
const GRID = Array.from({ length: 289 }, (_, node) => (node - 144) * STEP);
const DISTANCES = GRID.map((t) => Math.exp((Math.PI / 2) * Math.sinh(t)));
const WEIGHTS = GRID.map((t, node) => STEP * (Math.PI / 2) * Math.cosh(t) * DISTANCES[node]);

/**
 * ∫ f from `lower` to `upper` by the double-exponential rule (Takahasi and Mori 1974). One end may be infinite.
 * The nodes are fixed, so the result is smooth in f's parameters. Kinks belong at the ends.
 */
export function integrate(integrand: (x: number) => number, lower: number, upper: number): number {
  const width = upper - lower;
  let total = 0;
  for (let node = 0; node < GRID.length; node++) {
    const distance = DISTANCES[node];
    if (lower === -Infinity) total += WEIGHTS[node] * integrand(upper - distance);
    else if (upper === Infinity) total += WEIGHTS[node] * integrand(lower + distance);
    else
      total += (WEIGHTS[node] * width * integrand(lower + (width * distance) / (1 + distance))) / (1 + distance) ** 2;
  }
  return total;
}

/** Derivative of each element of f at x, by the five-point rule: its error falls as step⁴. */
export function derivatives(values: (x: number) => ArrayLike<number>, x: number, step: number): number[] {
  const [farLeft, left, right, farRight] = [-2, -1, 1, 2].map((offset) => values(x + offset * step));
  return Array.from(
    left,
    (_, index) => (8 * (right[index] - left[index]) - farRight[index] + farLeft[index]) / (12 * step),
  );
}

/** The root of an increasing function: Newton steps, kept inside a bracket that bisection shrinks when they stray. */
export function solveIncreasing(value: (x: number) => number, slope: (x: number) => number, guess: number): number {
  let lower = -Infinity;
  let upper = Infinity;
  let x = guess;
  for (let iteration = 0; iteration < 300; iteration++) {
    const gap = value(x);
    if (gap === 0) break;
    if (gap > 0) upper = x;
    else lower = x;
    const reach = 1 + Math.abs(x);
    let next = x - Math.max(-reach, Math.min(reach, gap / slope(x)));
    if (Math.abs(next - x) < 1e-13 * reach) return next;
    if (!(next > lower && next < upper)) next = (lower + upper) / 2;
    x = next;
  }
  return x;
}

/** Minimum of a function on [lower, upper]: the best of a grid, refined by golden section between its neighbours. */
export function minimizeScalar(
  objective: (x: number) => number,
  lower: number,
  upper: number,
  gridPoints = 3,
  precision = 1e-9,
): number {
  const spacing = (upper - lower) / (gridPoints - 1);
  const grid = Array.from({ length: gridPoints }, (_, point) => objective(lower + point * spacing));
  const best = lower + grid.indexOf(Math.min(...grid)) * spacing;
  const ratio = (Math.sqrt(5) - 1) / 2;
  let near = Math.max(lower, best - spacing);
  let far = Math.min(upper, best + spacing);
  let inner = near + ratio * (far - near);
  let innerValue = objective(inner);
  while (Math.abs(far - near) > precision * (upper - lower)) {
    const probe = far + ratio * (near - far);
    const probeValue = objective(probe);
    if (probeValue < innerValue) [far, inner, innerValue] = [inner, probe, probeValue];
    else [near, far] = [far, probe];
  }
  return inner;
}
