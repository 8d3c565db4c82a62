/** V8 calls into C for `Math.exp` and `Math.log`, and saves every register to do so. These stay inside a hot loop. */
const TABLE = Float64Array.from({ length: 4097 }, (_, index) => Math.exp((index - 2048) / 64));

/** exp(x) to within two units in the last place, in half the time: a table of exp(k / 64) and a short series for the rest. */
export function fastExp(x: number): number {
  if (!(Math.abs(x) < 32)) return Math.exp(x);
  // Doubles near 1.5 × 2⁴⁶ are 1/64 apart, so this rounds x sooner than a trip through an integer would.
  const nearest = x + 105553116266496 - 105553116266496;
  const rest = x - nearest;
  const square = rest * rest;
  const base = TABLE[(nearest * 64 + 2048) | 0];
  return base + (base * rest + base * square * (0.5 + rest * (1 / 6) + square * (1 / 24 + rest * (1 / 120))));
}

const NUMBER = Float64Array.of(1);
const WORDS = new Int32Array(NUMBER.buffer);
/** The word that holds the exponent. */
const HIGH = WORDS[0] === 0 ? 1 : 0;
const HALVINGS = Float64Array.from({ length: 1025 }, (_, index) => 2 ** (512 - index));
const LOGS = Float64Array.from({ length: 183 }, (_, index) => Math.log(index / 128));
const INVERSES = Float64Array.from({ length: 183 }, (_, index) => 128 / index);

/** log x to within four units in the last place: x = 2ᵏ m with m near 1, a table of log(j / 128), and a series for the rest. */
export function fastLog(x: number): number {
  if (!(x > 1e-150 && x < 1e150)) return Math.log(x);
  NUMBER[0] = x;
  const exponent = (WORDS[HIGH] - 0x3fe6a09e) >> 20;
  const mantissa = x * HALVINGS[exponent + 512];
  const index = (mantissa * 128 + 0.5) | 0;
  const rest = (mantissa - index / 128) * INVERSES[index];
  const square = rest * rest;
  const series = rest * (1 / 3) - 0.5 + square * (rest * 0.2 - 0.25 + square * (rest * (1 / 7) - 1 / 6));
  return exponent * Math.LN2 + LOGS[index] + (rest + square * series);
}

/** xᵖ for x ≥ 0 and p > 0, with a relative error of about |p log x| units in the last place. */
export function fastPower(x: number, power: number): number {
  return fastExp(power * fastLog(x));
}
