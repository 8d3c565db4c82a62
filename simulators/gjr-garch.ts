import { persistenceFrom, split, type VolatilityProcess } from './process.js';

/** Glosten, Jagannathan and Runkle (1993). */
export function gjrGarchProcess(): VolatilityProcess {
  return {
    typical: {
      parameters: { mu: 0.03, omega: 0.03, alpha: 0.05, gamma: 0.1, beta: 0.87 },
      source: 'round values typical of single stocks',
      fewestDays: 1500,
    },
    region(unit) {
      // Under skewed shocks the falls carry up to 0.8 of the variance, so their weight is set against that.
      const persistence = persistenceFrom(unit('persistence'));
      const { news, beta } = split(persistence, ['news', 'beta'], unit);
      const { rises, falls } = split(news / 0.8, ['rises', 'falls'], unit);
      return { omega: 1 - beta - (rises + falls) / 2, alpha: rises, gamma: falls - rises, beta };
    },
    path({ parameters: { omega, alpha, gamma, beta }, z, initialVariance }) {
      const variance = [initialVariance];
      for (let t = 1; t < z.length; t++) {
        const shock = Math.sqrt(variance[t - 1]) * z[t - 1];
        variance.push(omega + alpha * shock ** 2 + (shock < 0 ? gamma * shock ** 2 : 0) + beta * variance[t - 1]);
      }
      return { variance };
    },
  };
}
