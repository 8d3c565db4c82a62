/** What Realized GARCH and Realized EGARCH share. */
import { expectation, type Distribution } from '../distributions/distribution.js';
import { LOG_TWO_PI } from '../numerics/special.js';
import { columns } from '../numerics/vectors.js';
import type { Parameters } from '../parameters.js';
import type { Dynamics, Measurement } from './model.js';

/** log xₜ = ξ + φ log hₜ + τ₁ zₜ + τ₂ (zₜ² − 1) + uₜ, with uₜ ~ N(0, σᵤ²). τ₁ and τ₂ may have other names. */
export function measurementEquation(
  logMeasure: Float64Array,
  logVariance: Float64Array,
  [first, second] = ['tau1', 'tau2'],
): Measurement {
  const days = logMeasure.length;
  const [errors, byXi, byPhi, byTau1, byTau2, bySigma] = columns(6, days);
  const gradient = { xi: 0, phi: 0, [first]: 0, [second]: 0, sigmaU: 0 };
  let inverseSigma = NaN;
  return {
    errors,
    gradient,
    run({ xi, phi, [first]: tau1, [second]: tau2, sigmaU }, z, byZ, byLogVariance) {
      const precision = 1 / (sigmaU * sigmaU);
      let total = 0;
      let withState = 0;
      let withShock = 0;
      let withSquare = 0;
      let squares = 0;
      for (let t = 0; t < days; t++) {
        const shock = z[t];
        const state = logVariance[t];
        const error = logMeasure[t] - xi - phi * state - tau1 * shock - tau2 * (shock * shock - 1);
        const pull = error * precision;
        total += pull;
        withState += pull * state;
        withShock += pull * shock;
        withSquare += pull * (shock * shock - 1);
        squares += error * pull;
        errors[t] = error;
        byZ[t] += pull * (tau1 + 2 * tau2 * shock);
        byLogVariance[t] = pull * phi;
      }
      inverseSigma = 1 / sigmaU;
      Object.assign(gradient, {
        xi: total,
        phi: withState,
        [first]: withShock,
        [second]: withSquare,
        sigmaU: (squares - days) / sigmaU,
      });
      return -0.5 * (days * (LOG_TWO_PI + 2 * Math.log(sigmaU)) + squares);
    },
    dailyScores(z) {
      for (let t = 0; t < days; t++) {
        const pull = errors[t] * inverseSigma * inverseSigma;
        byXi[t] = pull;
        byPhi[t] = pull * logVariance[t];
        byTau1[t] = pull * z[t];
        byTau2[t] = pull * (z[t] * z[t] - 1);
        bySigma[t] = (errors[t] * pull - 1) * inverseSigma;
      }
      return { xi: byXi, phi: byPhi, [first]: byTau1, [second]: byTau2, sigmaU: bySigma };
    },
  };
}

/** The news τ₁ z + τ₂ (z² − 1) + loading × u. */
export function quadraticNews(
  { tau1, tau2, sigmaU }: Parameters,
  shocks: Distribution,
  loading = 1,
): Pick<Dynamics, 'news' | 'measurementVariance' | 'growth' | 'logMomentGenerating' | 'drawMeasurementError'> {
  const measurementVariance = (loading * sigmaU) ** 2;
  const gaussian = (s: number): number => {
    const room = 1 - 2 * s * tau2;
    return room > 0
      ? 0.5 * s * s * (measurementVariance + tau1 ** 2 / room) - s * tau2 - 0.5 * Math.log(room)
      : Infinity;
  };
  const byQuadrature = (s: number): number =>
    0.5 * s * s * measurementVariance +
    Math.log(expectation(shocks, (z) => Math.exp(s * (tau1 * z + tau2 * (z * z - 1)))));
  return {
    news: (z, u) => tau1 * z + tau2 * (z * z - 1) + loading * u,
    measurementVariance,
    growth: tau2 === 0 ? 1 : 2,
    logMomentGenerating: shocks.id === 'normal' ? gaussian : shocks.id === 'skew-normal' ? byQuadrature : undefined,
    drawMeasurementError: (stream) => sigmaU * stream.normal(),
  };
}
