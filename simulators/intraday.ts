import { InputError, requireInteger } from '../models/input-error.js';
import type { RandomStream } from '../models/numerics/random-stream.js';

/** Variances are in percent², for one session. */
export interface IntradaySettings {
  readonly days: number;
  /** Price changes in a session. Default 390, one a minute. */
  readonly steps?: number;
  /** The mean integrated variance. Default 1. */
  readonly variance?: number;
  /** The stationary standard deviation of log spot variance. Default 0.8. */
  readonly volatilityOfVolatility?: number;
  /** The daily autocorrelation of log spot variance. Default 0.97. */
  readonly persistence?: number;
  /** The correlation of price and variance shocks. Default −0.6. */
  readonly leverage?: number;
  /** Expected jumps a session. Default 0. */
  readonly jumpRate?: number;
  /** The standard deviation of a jump, in percent. Default 1. */
  readonly jumpSize?: number;
  /** The standard deviation of independent noise on each log price, in percent. Default 0. */
  readonly noise?: number;
  /** The overnight variance as a share of a session's. Default 0.25. */
  readonly overnightShare?: number;
}

export interface IntradayDay {
  /** 100 × log price as observed, from the open to the close: steps + 1 values. */
  readonly logPrices: Float64Array;
  readonly integratedVariance: number;
  /** The sum of squared jumps. */
  readonly jumpVariation: number;
  readonly overnight: number;
}

/** dp = σ dW + jumps, where log σ² is an Ornstein-Uhlenbeck process whose shocks are correlated with W. */
export function* intradayDays(settings: IntradaySettings, stream: RandomStream): Generator<IntradayDay> {
  const {
    days,
    steps = 390,
    variance = 1,
    volatilityOfVolatility = 0.8,
    persistence = 0.97,
    leverage = -0.6,
  } = settings;
  const { jumpRate = 0, jumpSize = 1, noise = 0, overnightShare = 0.25 } = settings;
  requireInteger('days', days, 1);
  requireInteger('steps', steps, 2, 1_000_000);
  const sizes = [volatilityOfVolatility, jumpRate, jumpSize, noise, overnightShare];
  if (!(
    variance > 0 &&
    persistence >= 0 &&
    persistence < 1 &&
    Math.abs(leverage) <= 1 &&
    sizes.every((size) => size >= 0)
  )) {
    throw new InputError(
      'intraday settings need variance > 0, 0 ≤ persistence < 1, |leverage| ≤ 1 and no negative size or rate',
    );
  }
  const [diffusion, jumps, errors] = ['diffusion', 'jumps', 'noise'].map((part) => stream.child(part));
  const decay = persistence ** (1 / steps);
  const shockSize = volatilityOfVolatility * Math.sqrt(1 - decay ** 2);
  const spot = (deviation: number): number => variance * Math.exp(deviation - volatilityOfVolatility ** 2 / 2);
  let deviation = volatilityOfVolatility * diffusion.normal();
  let logPrice = 100 * Math.log(100);
  const observed = (): number => (noise > 0 ? logPrice + noise * errors.normal() : logPrice);
  for (let day = 0; day < days; day++) {
    const overnight = Math.sqrt(overnightShare * spot(deviation)) * diffusion.normal();
    const logPrices = new Float64Array(steps + 1);
    let integratedVariance = 0;
    let jumpVariation = 0;
    logPrice += overnight;
    logPrices[0] = observed();
    for (let step = 1; step <= steps; step++) {
      const shock = diffusion.normal();
      const stepVariance = spot(deviation) / steps;
      const jump = jumpRate > 0 && jumps.uniform() < jumpRate / steps ? jumpSize * jumps.normal() : 0;
      logPrice += Math.sqrt(stepVariance) * shock + jump;
      integratedVariance += stepVariance;
      jumpVariation += jump ** 2;
      deviation =
        decay * deviation + shockSize * (leverage * shock + Math.sqrt(1 - leverage ** 2) * diffusion.normal());
      logPrices[step] = observed();
    }
    yield { logPrices, integratedVariance, jumpVariation, overnight };
  }
}
