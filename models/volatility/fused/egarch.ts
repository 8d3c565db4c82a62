import { fastExp } from '../../numerics/elementary.js';
import { LOG_TWO_PI } from '../../numerics/special.js';
import { ABOVE_SUBNORMAL, fusedScore } from './fused-score.js';

/** Each `…Effect` is the derivative of today's log variance. They cost nothing while the next exponential is awaited. */
export const egarchScore = fusedScore(['mu', 'omega', 'alpha', 'gamma', 'beta'], (values, returns, _, daily) => {
  const [ofStart, ofMu, ofOmega, ofAlpha, ofGamma, ofBeta] = daily;
  const byDay = ofStart.length > 0;
  const startVariance = values[0];
  const mu = values[2];
  const omega = values[3];
  const alpha = values[4];
  const gamma = values[5];
  const beta = values[6];
  const meanSize = Math.sqrt(2 / Math.PI);
  let logVariance = Math.log(startVariance);
  let muEffect = 0;
  let omegaEffect = 0;
  let alphaEffect = 0;
  let gammaEffect = 0;
  let betaEffect = 0;
  let startEffect = 1;
  let byMu = 0;
  let byOmega = 0;
  let byAlpha = 0;
  let byGamma = 0;
  let byBeta = 0;
  let byStart = 0;
  let total = returns.length * LOG_TWO_PI;
  for (let t = 0; t < returns.length; t++) {
    const shock = returns[t] - mu;
    const slope = gamma + alpha * (2 * Number(shock > 0) - 1);
    const inverse = fastExp(-0.5 * logVariance);
    const z = shock * inverse;
    const pull = 0.5 * (z * z - 1);
    const carry = beta - 0.5 * slope * z;
    total += logVariance + z * z;
    byMu += pull * muEffect + z * inverse;
    byOmega += pull * omegaEffect;
    byAlpha += pull * alphaEffect;
    byGamma += pull * gammaEffect;
    byBeta += pull * betaEffect;
    byStart += pull * startEffect;
    if (byDay) {
      ofMu[t] = pull * muEffect + z * inverse;
      ofOmega[t] = pull * omegaEffect;
      ofAlpha[t] = pull * alphaEffect;
      ofGamma[t] = pull * gammaEffect;
      ofBeta[t] = pull * betaEffect;
      ofStart[t] = pull * startEffect;
    }
    muEffect = carry * muEffect - slope * inverse;
    omegaEffect = carry * omegaEffect + 1;
    alphaEffect = carry * alphaEffect + Math.abs(z) - meanSize;
    gammaEffect = carry * gammaEffect + z;
    betaEffect = carry * betaEffect + logVariance;
    startEffect = carry * startEffect + ABOVE_SUBNORMAL;
    logVariance = omega - alpha * meanSize + beta * logVariance + slope * shock * inverse;
  }
  return [-0.5 * total, byStart, byMu, byOmega, byAlpha, byGamma, byBeta];
});
