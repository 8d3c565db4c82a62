import { RandomStream } from '../../../models/numerics/random-stream.js';
import { empiricalTail } from '../../../models/numerics/statistics.js';
import { closeToCloseProxy } from '../../../models/realized/measures.js';
import { backtestData } from '../../statistics/backtests/backtest.js';
import { backtests } from '../../statistics/backtests/suite.js';
import { hedge, type HedgeReport } from '../../statistics/comparison/hedging.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { rolling } from '../../subjects/rolling.js';
import { contest, HORIZONS, lossesAt, type Contest } from '../variance-contest.js';
import { LEVELS, MODELS, OUT_OF_SAMPLE, type Dated } from './design.js';

export interface OutOfSample {
  readonly days: number;
  /** By loss and horizon. */
  readonly contests: Readonly<Record<string, Contest>>;
  /** By model, horizon and level. */
  readonly risk: Readonly<Record<string, Readonly<Record<string, number>>>>;
  readonly hedges: Readonly<Record<string, HedgeReport>>;
  /** For the figures: by model, the ten-day volatility forecasts, and the one-day VaR and ES at 1%. */
  readonly paths: Readonly<Record<'volatility' | 'valueAtRisk' | 'expectedShortfall', Record<string, Float64Array>>>;
}

/** The authors' grid: the in-sample ES at 1%, and up to three percentage points either side. */
function acceptedLosses(inSample: Float64Array): number[] {
  const { expectedShortfall } = empiricalTail(inSample, 0.01, 'linear');
  return [-3, -2, -1, 0, 1, 2, 3].map((points) => expectedShortfall + points / 100).filter((loss) => loss < 0);
}

/** One estimation on the days before the out-of-sample period, and the paper's step averaging. As in the authors' published code, the MSE is of log variances, and VaR and ES come from a skewed t fitted to the residuals (theirs is a generalized hyperbolic one, ours Hansen's). */
export function outOfSample(
  series: Dated,
  { seed, paths, positiveIntercept }: { seed: number; paths: number; positiveIntercept: boolean },
): OutOfSample {
  const { returns, measure = returns, dates } = series;
  const window = dates.findIndex((date) => date >= OUT_OF_SAMPLE);
  const design = {
    window,
    refit: returns.length,
    presample: 22,
    mean: 'zero',
    positiveIntercept,
    method: 'step-average',
    paths,
    seed,
  } as const;
  const proxy = closeToCloseProxy({ returns, measure });
  const [plain, har] = Object.values(MODELS).map((model) =>
    rolling(series, { model, ...design, horizon: 20, innovations: 'bootstrap' }),
  );
  const contests: Record<string, Contest> = {};
  for (const [name, loss] of Object.entries({ MSE: 'r2log', QLIKE: 'qlike-normalized' })) {
    for (const horizon of HORIZONS)
      contests[`${name} h=${horizon}`] = contest(
        lossesAt(plain, proxy, loss, horizon),
        lossesAt(har, proxy, loss, horizon),
        { horizon },
      );
  }
  const risk: Record<string, Record<string, number>> = {};
  const hedges: Record<string, HedgeReport> = {};
  // From the bootstrap, as the losses are. Under skewed t shocks the variance has no mean, and one path can swamp the rest.
  const volatility = Object.fromEntries(
    Object.keys(MODELS).map((name, index) => [
      name,
      Float64Array.from([plain, har][index].slice(0, -10), ({ variances }) => Math.sqrt(variances?.[9] ?? NaN)),
    ]),
  );
  const figures: OutOfSample['paths'] = { volatility, valueAtRisk: {}, expectedShortfall: {} };
  for (const horizon of [1, 10]) {
    const [first, second] = Object.entries(MODELS).map(([name, model]) => {
      const forecasts = rolling(series, {
        model,
        ...design,
        horizon,
        levels: Object.values(LEVELS),
        distribution: 'skew-t',
        twoStep: true,
      }).slice(0, -horizon);
      const records = Object.entries(LEVELS).map(([label, level], index) => {
        const [valueAtRisk, expectedShortfall] = (['valueAtRisk', 'expectedShortfall'] as const).map((key) =>
          forecasts.map((each) => each.risk[index][key]),
        );
        const record = { level, returns: returns.subarray(window + horizon - 1), valueAtRisk, expectedShortfall };
        const data = backtestData(record);
        const pValues = ['kupiec', 'dq', 'esrAuxiliary'].map((id) => [
          id,
          { pValue: NaN, ...backtests[id].run(data, new RandomStream(seed)) }.pValue,
        ]);
        risk[`${name} h=${horizon} ${label}`] = {
          hits: data.hitCount,
          days: forecasts.length,
          ...(Object.fromEntries(pValues) as Record<string, number>),
        };
        return record;
      });
      if (horizon === 1) {
        hedges[name] = hedge({
          ...records[0],
          acceptedLosses: acceptedLosses(returns.subarray(0, window)),
          cost: 1e-4,
        });
        figures.valueAtRisk[name] = Float64Array.from(records[0].valueAtRisk);
        figures.expectedShortfall[name] = Float64Array.from(records[0].expectedShortfall);
      }
      return dailyLosses('fz0', records[0]);
    });
    contests[`FZ0 h=${horizon}`] = contest(first, second, { horizon });
  }
  return { days: returns.length - window, contests, risk, hedges, paths: figures };
}
