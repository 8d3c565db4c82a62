import { fastPower } from '../models/numerics/elementary.js';
import { between, persistenceFrom, split, type VolatilityProcess } from './process.js';

/** Ding, Granger and Engle (1993). */
export function aparchProcess(): VolatilityProcess {
  return {
    typical: {
      parameters: { mu: 0.04, omega: 0.04, alpha: 0.152, gamma: 0.469, beta: 0.847, delta: 1.334 },
      source: 'Laurent’s (2003) benchmark on the Nikkei',
    },
    region(unit) {
      const persistence = persistenceFrom(unit('persistence'));
      const { news, beta } = split(persistence, ['news', 'beta'], unit);
      const [gamma, delta] = [between(unit('rises'), 0.9, -0.9), between(unit('power'), 0.8, 2)];
      // For δ up to 2, E(|z| − γz)^δ is at most (1 + |γ|)^δ, under any shocks.
      return { omega: 1 - persistence, alpha: news / (1 + Math.abs(gamma)) ** delta, gamma, beta, delta };
    },
    path({ parameters: { omega, alpha, gamma, beta, delta }, z, initialVariance }) {
      const variance = [initialVariance];
      let power = initialVariance ** (delta / 2);
      for (let t = 1; t < z.length; t++) {
        const shock = Math.sqrt(variance[t - 1]) * z[t - 1];
        power = omega + alpha * fastPower(Math.abs(shock) - gamma * shock, delta) + beta * power;
        variance.push(fastPower(power, 2 / delta));
      }
      return { variance };
    },
  };
}
