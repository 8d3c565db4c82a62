/** Realized measures of one session's intraday log returns. */
import { InputError } from '../input-error.js';
import { centered, empiricalTail } from '../numerics/statistics.js';
import { dot } from '../numerics/vectors.js';

/** RV = Σ r² (Andersen and Bollerslev 1998). */
export function realizedVariance(returns: Float64Array): number {
  return dot(returns, returns);
}

/** BV = π/2 × n/(n − 1) × Σ |rⱼ| |rⱼ₋₁| (Barndorff-Nielsen and Shephard 2004). A jump hardly moves it. */
export function bipowerVariation(returns: Float64Array): number {
  const sizes = returns.map(Math.abs);
  return (((Math.PI / 2) * returns.length) / (returns.length - 1)) * dot(sizes.subarray(1), sizes);
}

function parzen(x: number): number {
  return x <= 0.5 ? 1 - 6 * x * x + 6 * x ** 3 : 2 * (1 - x) ** 3;
}

/** The mean of the realized variances on every offset of a grid of about 20 intervals a session. */
function subsampledVariance(returns: Float64Array): number {
  const span = Math.max(1, Math.round(returns.length / 19.5));
  let move = 0;
  let squares = 0;
  for (let tick = 0; tick < returns.length + span - 1; tick++) {
    move += (tick < returns.length ? returns[tick] : 0) - (tick >= span ? returns[tick - span] : 0);
    squares += move * move;
  }
  return squares / span;
}

/**
 * H = 3.5134 ξ^(4/5) n^(3/5), where ξ² is the noise variance, RV / 2n, over a sparse estimate of the integrated variance
 * (Barndorff-Nielsen, Hansen, Lunde and Shephard 2009, section 2.1).
 */
export function kernelBandwidth(returns: Float64Array): number {
  const changes = returns.reduce((count, value) => count + Number(value !== 0), 0);
  if (changes === 0) return 0;
  const noiseToSignal = realizedVariance(returns) / (2 * changes) / subsampledVariance(returns);
  return Math.min(returns.length - 1, Math.ceil(3.5134 * noiseToSignal ** 0.4 * returns.length ** 0.6));
}

/** RK = Σ k(h / (H + 1)) γₕ over h from −H to H, with Parzen's k (Jiang, Ruan, Li and Li 2018, equation 23). Never negative. */
export function realizedKernel(returns: Float64Array, bandwidth = kernelBandwidth(returns)): number {
  let total = realizedVariance(returns);
  for (let lag = 1; lag <= bandwidth; lag++)
    total += 2 * parzen(lag / (bandwidth + 1)) * dot(returns.subarray(lag), returns);
  return total;
}

/** RAD = Σ |r − mean r| (Jiang et al., equation 24). */
export function realizedAbsoluteDeviation(returns: Float64Array): number {
  return centered(returns).reduce((total, deviation) => total + Math.abs(deviation), 0);
}

/** RVaR and RES: √n times the quantile and the tail mean of the intraday losses, so positive (Jiang et al., equations 25 and 26). */
export function realizedTailRisk(returns: Float64Array, level = 0.05): { rvar: number; res: number } {
  const { valueAtRisk, expectedShortfall } = empiricalTail(returns, level, 'linear');
  const scale = -Math.sqrt(returns.length);
  return { rvar: scale * valueAtRisk, res: scale * expectedShortfall };
}

/** The measure times Σ r² / Σ measure, so that it matches close-to-close variance on average (Huang, Liu and Wang 2016, section 5). */
export function closeToCloseProxy({
  returns,
  measure,
}: {
  returns: Float64Array;
  measure: Float64Array;
}): Float64Array {
  if (returns.length !== measure.length)
    throw new InputError(`there are ${returns.length} returns and ${measure.length} measures`);
  const factor = dot(returns, returns) / measure.reduce((total, value) => total + value, 0);
  return measure.map((value) => factor * value);
}
