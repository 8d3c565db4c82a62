/** Returns with VaR and ES forecasts that are right, or wrong in one named way. */
import type { Distribution } from '../../models/distributions/distribution.js';
import { distribution, standardNormal } from '../../models/distributions/families.js';
import type { RandomStream } from '../../models/numerics/random-stream.js';
import { columns, scaled } from '../../models/numerics/vectors.js';
import { garchProcess } from '../../simulators/garch.js';
import { sampleVolatility } from '../../simulators/sample.js';
import type { Outcome } from '../engine/monte-carlo/batches.js';
import { backtestData, type Backtest, type BacktestData } from '../statistics/backtests/backtest.js';

/** Bayer and Dimitriadis's design. */
const PARAMETERS = { omega: 0.01, alpha: 0.1, beta: 0.85 };
const MEAN_VARIANCE = 0.2;
const process = garchProcess();

/** The true shocks under which a test's size is measured. Real returns are nearer the last two. */
export const SHOCKS: Readonly<Record<string, Distribution>> = {
  normal: standardNormal,
  't(5)': distribution('t', { shape: 5 }),
  'skewed t(5)': distribution('skew-t', { skew: -0.3, shape: 5 }),
};

export interface Flaw {
  /** The forecast volatility is too low by this share. */
  readonly understatement?: number;
  /** The shocks are Student's t with 1 / `tailIndex` degrees of freedom, whatever the forecasts assume. */
  readonly tailIndex?: number;
  /** The weight of the unconditional variance in the forecast. */
  readonly sluggishness?: number;
  /** Losses beyond the VaR are larger by this share, which leaves the VaR right. */
  readonly stretch?: number;
  /** The autocorrelation of normal shocks. Violations cluster, and their rate and depth stay right. */
  readonly clustering?: number;
}

/** One simulated market, and the forecasts for its first `days` at any level. The forecasts assume shocks from `assumed`. */
export function riskScenario(
  length: number,
  stream: RandomStream,
  flaw: Flaw = {},
  assumed: Distribution = standardNormal,
): (level: number, part?: { days?: number; withProbability?: boolean }) => BacktestData {
  const { understatement = 0, tailIndex = 0, sluggishness = 0, stretch = 0, clustering = 0 } = flaw;
  let last = 0;
  const correlated = (from: RandomStream): number =>
    (last = clustering * last + Math.sqrt(1 - clustering ** 2) * from.normal());
  const shocks =
    tailIndex > 0
      ? distribution('t', { shape: 1 / tailIndex })
      : clustering > 0
        ? { ...standardNormal, sample: correlated }
        : assumed;
  const { variance, z } = sampleVolatility(process, {
    parameters: PARAMETERS,
    distribution: shocks,
    days: length,
    burnIn: 100,
    initialVariance: MEAN_VARIANCE,
    stream,
  });
  const forecast = scaled(variance, 1 - sluggishness, sluggishness * MEAN_VARIANCE);
  for (let t = 0; t < length; t++) forecast[t] = (1 - understatement) * Math.sqrt(forecast[t]);
  return (level, { days = length, withProbability = true } = {}) => {
    const quantile = assumed.quantile(level);
    const shortfall = assumed.partialMean(quantile) / level;
    const [returns, valueAtRisk, expectedShortfall, probability] = columns(4, days);
    for (let t = 0; t < days; t++) {
      returns[t] = Math.sqrt(variance[t]) * (z[t] + stretch * Math.min(0, z[t] - quantile));
      valueAtRisk[t] = forecast[t] * quantile;
      expectedShortfall[t] = forecast[t] * shortfall;
      if (withProbability) probability[t] = assumed.cdf(returns[t] / forecast[t]);
    }
    return backtestData({
      level,
      returns,
      valueAtRisk,
      expectedShortfall,
      volatility: forecast.subarray(0, days),
      probability: withProbability ? probability : undefined,
    });
  };
}

/** Stands for the p-value of a test that is unavailable, which rejects nothing. */
export const NO_VERDICT = 2;

export function pValuesOf(
  tests: readonly (readonly [string, Backtest])[],
  data: BacktestData,
  stream: RandomStream,
): Outcome {
  return Object.fromEntries(
    tests.map(([id, test]) => {
      const outcome = test.run(data, stream);
      return [id, 'pValue' in outcome ? outcome.pValue : NO_VERDICT];
    }),
  );
}
