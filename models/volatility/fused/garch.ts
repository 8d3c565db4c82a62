import { fastLog } from '../../numerics/elementary.js';
import { LOG_TWO_PI } from '../../numerics/special.js';
import { ABOVE_SUBNORMAL, fusedScore } from './fused-score.js';

/** Each `…Effect` is the derivative of today's variance. */
function fillDaily(
  values: Float64Array,
  returns: Float64Array,
  variances: Float64Array,
  daily: readonly Float64Array[],
): void {
  const [ofStart, ofMu, ofOmega, ofAlpha, ofGamma, ofBeta] = daily;
  const startVariance = values[0];
  const pinned = values[1];
  const mu = values[2];
  const alpha = values[4];
  const gamma = values[5];
  const beta = values[6];
  let muEffect = 0;
  let omegaEffect = 1 - pinned;
  let alphaEffect = omegaEffect * startVariance;
  let gammaEffect = alphaEffect / 2;
  let betaEffect = alphaEffect;
  let startEffect = pinned * startVariance + (alpha + gamma / 2 + beta) * alphaEffect;
  const least = ABOVE_SUBNORMAL * startVariance;
  for (let t = 0; t < ofStart.length; t++) {
    const shock = returns[t] - mu;
    const fall = 0.5 * (shock - Math.abs(shock));
    const precision = 1 / variances[t];
    const pull = 0.5 * (shock * shock * precision - 1) * precision;
    ofMu[t] = pull * muEffect + shock * precision;
    ofOmega[t] = pull * omegaEffect;
    ofAlpha[t] = pull * alphaEffect;
    ofGamma[t] = pull * gammaEffect;
    ofBeta[t] = pull * betaEffect;
    ofStart[t] = pull * startEffect;
    muEffect = beta * muEffect - 2 * (alpha * shock + gamma * fall);
    omegaEffect = beta * omegaEffect + 1;
    alphaEffect = beta * alphaEffect + shock * shock;
    gammaEffect = beta * gammaEffect + fall * fall;
    betaEffect = beta * betaEffect + variances[t];
    startEffect = beta * startEffect + least;
  }
}

/** GJR-GARCH(1,1), and so GARCH(1,1). It needs one array of scratch. `later` is ∂l / ∂hₜ₊₁, through all later days. */
export const garchScore = fusedScore(
  ['mu', 'omega', 'alpha', 'gamma', 'beta'],
  (values, returns, [variances], daily) => {
    const startVariance = values[0];
    const pinned = values[1];
    const mu = values[2];
    const omega = values[3];
    const alpha = values[4];
    const gamma = values[5];
    const beta = values[6];
    const persistence = alpha + gamma / 2 + beta;
    let variance = pinned * startVariance + (1 - pinned) * (omega + persistence * startVariance);
    let total = returns.length * LOG_TWO_PI;
    let product = 1;
    for (let t = 0; t < returns.length; t++) {
      const shock = returns[t] - mu;
      const fall = 0.5 * (shock - Math.abs(shock));
      product *= variances[t] = variance;
      if (!(product > 1e-70 && product < 1e70)) {
        total += fastLog(product);
        product = 1;
      }
      variance = beta * variance + (omega + alpha * shock * shock + gamma * fall * fall);
    }
    let byMu = 0;
    let byOmega = 0;
    let byAlpha = 0;
    let byGamma = 0;
    let byBeta = 0;
    let later = 0;
    for (let t = returns.length - 1; t >= 0; t--) {
      const shock = returns[t] - mu;
      const fall = 0.5 * (shock - Math.abs(shock));
      const precision = 1 / variances[t];
      const square = shock * shock * precision;
      total += square;
      byMu += shock * precision - 2 * later * (alpha * shock + gamma * fall);
      byOmega += later;
      byAlpha += later * shock * shock;
      byGamma += later * fall * fall;
      byBeta += later * variances[t];
      later = beta * later + 0.5 * (square - 1) * precision;
    }
    fillDaily(values, returns, variances, daily);
    const byFirst = (1 - pinned) * later * startVariance;
    return [
      -0.5 * (total + fastLog(product)),
      pinned * later * startVariance + persistence * byFirst,
      byMu,
      byOmega + (1 - pinned) * later,
      byAlpha + byFirst,
      byGamma + byFirst / 2,
      byBeta + byFirst,
    ];
  },
);
