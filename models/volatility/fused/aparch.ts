import { fastExp, fastLog } from '../../numerics/elementary.js';
import { LOG_TWO_PI } from '../../numerics/special.js';
import { fillImpacts } from '../aparch-impacts.js';
import { fusedScore } from './fused-score.js';

/** Each σ^δ as log h, and as 1 / h. */
function fillPrecisions(powers: Float64Array, delta: number, logs: Float64Array, inverses: Float64Array): void {
  const exponent = 2 / delta;
  for (let t = 0; t < powers.length; t++) logs[t] = exponent * fastLog(powers[t]);
  for (let t = 0; t < powers.length; t++) inverses[t] = fastExp(-logs[t]);
}

/**
 * It runs σ^δ and not the variance, so that no logarithm waits for another. It needs the four arrays of the impacts and
 * three of scratch. `later` is ∂l / ∂σ^δₜ₊₁, through all later days.
 */
export const aparchScore = fusedScore(['mu', 'omega', 'alpha', 'gamma', 'beta', 'delta'], (values, returns, arrays) => {
  const [impacts, impactByShock, impactByGamma, impactByDelta, powers, logVariances, precisions] = arrays;
  const pinned = values[1];
  const mu = values[2];
  const omega = values[3];
  const alpha = values[4];
  const beta = values[6];
  const delta = values[7];
  const days = returns.length;
  const exponent = 2 / delta;
  fillImpacts(returns, { mu, gamma: values[5], delta }, arrays);
  const logStart = Math.log(values[0]);
  const startPower = Math.exp(logStart / exponent);
  let power = pinned * startPower + (1 - pinned) * (omega + alpha * impacts[0] + beta * startPower);
  for (let t = 0; t < days; t++) {
    powers[t] = power;
    power = omega + alpha * impacts[t + 1] + beta * power;
  }
  fillPrecisions(powers.subarray(0, days), delta, logVariances, precisions);
  let total = days * LOG_TWO_PI;
  let byMu = 0;
  let byOmega = 0;
  let byAlpha = 0;
  let byGamma = 0;
  let byBeta = 0;
  let byDelta = 0;
  let shockSlopes = 0;
  let later = 0;
  for (let t = days - 1; t >= 0; t--) {
    const shock = returns[t] - mu;
    const square = shock * shock * precisions[t];
    const pull = (square - 1) / delta;
    total += logVariances[t] + square;
    shockSlopes += impactByShock[t + 1];
    byMu += shock * precisions[t] - later * alpha * impactByShock[t + 1];
    byOmega += later;
    byAlpha += later * impacts[t + 1];
    byGamma += later * impactByGamma[t + 1];
    byBeta += later * powers[t];
    byDelta += later * alpha * impactByDelta[t + 1] - 0.5 * pull * logVariances[t];
    later = beta * later + pull / powers[t];
  }
  const byFirst = (1 - pinned) * later;
  const byLogStartPower = (pinned * later + beta * byFirst) * startPower;
  return [
    -0.5 * total,
    byLogStartPower / exponent,
    byMu - (byFirst * alpha * shockSlopes) / days,
    byOmega + byFirst,
    byAlpha + byFirst * impacts[0],
    alpha * (byGamma + byFirst * impactByGamma[0]),
    byBeta + byFirst * startPower,
    byDelta + byFirst * alpha * impactByDelta[0] + 0.5 * logStart * byLogStartPower,
  ];
});
