/** The one wrapper around jstat. It replaces each `1 − cdf`, which cancels to zero in the tails. */
import jStat from 'jstat';

export const LOG_TWO_PI = Math.log(2 * Math.PI);

export function logGamma(x: number): number {
  return jStat.gammaln(x);
}

/** Q(a, x) = Γ(a, x) / Γ(a); in the tail by Legendre's continued fraction (DLMF 8.9.2), summed from its far end. */
export function upperGamma(shape: number, x: number): number {
  if (x <= 0) return 1;
  if (x === Infinity) return 0;
  if (x < shape + 1) return 1 - jStat.lowRegGamma(shape, x);
  let tail = 0;
  for (let term = Math.ceil(12 + 120 / x + 4 * Math.sqrt(shape)); term >= 1; term--) {
    tail = (term * (shape - term)) / (x + 2 * term + 1 - shape + tail);
  }
  return Math.exp(shape * Math.log(x) - x - logGamma(shape)) / (x + 1 - shape + tail);
}

export function chiSquareSurvival(statistic: number, degreesOfFreedom: number): number {
  return upperGamma(degreesOfFreedom / 2, statistic / 2);
}

export function normalDensity(z: number): number {
  return Math.exp(-0.5 * (z * z + LOG_TWO_PI));
}

export function normalCdf(z: number): number {
  const tail = 0.5 * upperGamma(0.5, 0.5 * z * z);
  return z < 0 ? tail : 1 - tail;
}

export function twoSidedNormalPValue(statistic: number): number {
  return 2 * normalCdf(-Math.abs(statistic));
}

/** jstat's value, which has seven digits at 1e-12, polished by Newton steps on log Φ. */
export function normalQuantile(probability: number): number {
  if (probability > 0.5) return -normalQuantile(1 - probability);
  if (probability === 0) return -Infinity;
  let z = probability > 1e-14 ? jStat.normal.inv(probability, 0, 1) : -Math.sqrt(-2 * Math.log(probability));
  for (let step = 0; step < 8; step++) {
    const cdf = normalCdf(z);
    const change = (Math.log(cdf / probability) * cdf) / normalDensity(z);
    z -= change;
    if (Math.abs(change) < 1e-9) break;
  }
  return z;
}

/** Iₓ(a, b) by its continued fraction (DLMF 8.17.22), given x and 1 − x. jstat stops that fraction at seven digits. */
function incompleteBeta(x: number, rest: number, a: number, b: number): number {
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(rest, x, b, a);
  let tail = 0;
  for (let m = Math.ceil(20 + 2 * Math.sqrt(a + b)); m >= 0; m--) {
    tail = -((a + m) * (a + b + m) * x) / ((a + 2 * m) * (a + 2 * m + 1)) / (1 + tail);
    if (m > 0) tail = (m * (b - m) * x) / ((a + 2 * m - 1) * (a + 2 * m)) / (1 + tail);
  }
  return (
    Math.exp(a * Math.log(x) + b * Math.log(rest) + logGamma(a + b) - logGamma(a) - logGamma(b)) / (a * (1 + tail))
  );
}

/** Student's t, not standardised. */
export function studentCdf(t: number, degreesOfFreedom: number): number {
  const ratio = (t * t) / degreesOfFreedom;
  const tail = 0.5 * incompleteBeta(1 / (1 + ratio), 1 / (1 + 1 / ratio), degreesOfFreedom / 2, 0.5);
  return t < 0 ? tail : 1 - tail;
}

export function binomialMass(successes: number, trials: number, probability: number): number {
  const failures = trials - successes;
  const logChoose = logGamma(trials + 1) - logGamma(successes + 1) - logGamma(failures + 1);
  return Math.exp(logChoose + successes * Math.log(probability) + failures * Math.log1p(-probability));
}

/** P(X ≤ successes), as a sum of masses: jstat's own binomial CDF fails for long samples. */
export function binomialCdf(successes: number, trials: number, probability: number): number {
  let total = 0;
  for (let count = 0; count <= successes; count++) total += binomialMass(count, trials, probability);
  return Math.min(total, 1);
}

export function betaQuantile(probability: number, a: number, b: number): number {
  return jStat.ibetainv(probability, a, b);
}
