/** Forecasts from scripted shocks, and the rolling schedule around a scripted model. */
import { describe, expect, test } from 'vitest';
import { standardNormal } from '../../../models/distributions/families.js';
import { filterVolatility } from '../../../models/estimation/filter.js';
import { checkForecastSettings, forecastFrom, innovationsAt } from '../../../models/forecasting/forecast.js';
import { forecasterFor } from '../../../models/forecasting/forecasters.js';
import { project } from '../../../models/forecasting/projection.js';
import { forecastBlock, joinBlocks, rollingBlocks } from '../../../models/forecasting/rolling.js';
import { expectedVariances, simulatePaths, stepAveragedVariances } from '../../../models/forecasting/variance-path.js';
import { InputError } from '../../../models/input-error.js';
import { RandomStream } from '../../../models/numerics/random-stream.js';
import { empiricalTail, mean, meanSquare, sum } from '../../../models/numerics/statistics.js';
import { tabulate } from '../../../models/numerics/vectors.js';
import { sliceSeries } from '../../../models/series.js';
import { historical } from '../../../models/tail-risk/tail-model.js';
import { egarch } from '../../../models/volatility/egarch.js';
import { garch } from '../../../models/volatility/garch.js';
import { har, logHar } from '../../../models/volatility/har.js';
import { heavy } from '../../../models/volatility/heavy.js';
import { realizedGarch } from '../../../models/volatility/realized-garch.js';
import { expectClose } from '../../support/helpers.js';

const series = {
  returns: tabulate(12, (t) => 2 * Math.sin(t * t + 1)),
  measure: tabulate(12, (t) => Math.exp(Math.cos(t * t))),
};
const DYNAMICS = {
  ...{
    omega: 0.2,
    alpha: 0.12,
    alpha2: 0.05,
    gamma: 0.15,
    gamma2: 0.1,
    gammaLag1: 0.2,
    gammaLag3: 0.1,
    beta: 0.6,
    beta2: 0.1,
  },
  ...{
    xi: -0.3,
    phi: 0.9,
    tau1: -0.1,
    tau2: 0.07,
    sigmaU: 0.7,
    omegaMeasure: 0.3,
    alphaMeasure: 0.25,
    betaMeasure: 0.5,
  },
};
const second = { order: { p: 2, q: 2 } };

function originOf(model, parameters: object = DYNAMICS, known?: number, data = series) {
  const filtered = filterVolatility(model, parameters as never, data, { initialVariance: 2 });
  return { model, parameters: parameters as never, returns: data.returns, filtered, known };
}

/** Innovations that repeat the given (z, news) pairs. */
function scripted(...pairs: number[][]) {
  let draws = 0;
  return { draw: (_, pair: Float64Array) => pair.set(pairs[draws++ % pairs.length]), meanNews: 0 } as never;
}

test('a path on the shocks that really followed is the filter’s own, returns too', () => {
  for (const model of [
    garch(second),
    egarch(),
    heavy(),
    har({ lags: [1, 3] }),
    logHar({ lags: [1, 3] }),
    realizedGarch(second),
  ]) {
    for (const meanPart of [{}, { mu: 0.3 }, { mu: 0.3, ar: 0.4, ar2: 0.1, ma: 0.2 }, { mu: 0.3, ar: 0, ar2: 0.1 }]) {
      const origin = originOf(model, { ...DYNAMICS, ...meanPart }, 4);
      const { standardizedResiduals: z, measurementErrors: u, variance, presample } = origin.filtered;
      const projection = project(origin, 4);
      const pairs = [4, 5, 6, 7].map((day) => [z[day], projection.dynamics.news(z[day], u?.[day] ?? 0)]);
      const paths = simulatePaths(projection, scripted(...pairs), 2, new RandomStream());
      const returns = series.returns.subarray(presample + 4, presample + 8);
      expectClose(
        [...paths.variance, ...paths.lastReturns, ...paths.summedReturns],
        [...variance.subarray(4, 8), returns[3], returns[3], sum(returns), sum(returns)],
      );
    }
  }
});

test('before the first day, lags rest at the first variance and at μ', () => {
  const { state, mean: path } = project(originOf(garch(second), { ...DYNAMICS, mu: 0.3, ar: 0.4 }, 0), 2);
  expectClose([...state.baseline, ...path.baseline], [2, 0.2 + 0.87 * 2, 0.3, 0.3]);
});

test('news with a mean moves the expected variance as that news on every day would', () => {
  for (const model of [garch(second), heavy(), realizedGarch(second)]) {
    const projection = project(originOf(model), 4);
    const { variance } = simulatePaths(projection, scripted([0, 0.3]), 1, new RandomStream());
    expectClose(
      expectedVariances(projection, { meanNews: 0.3, logMomentGenerating: (s) => 0.3 * s } as never),
      variance,
    );
  }
});

test('step averaging adds the log of the mean of exp(γ × news) on each day, and carries it on', () => {
  const projection = project(originOf(realizedGarch()), 3);
  const convexity = Math.log(Math.cosh(0.15 * 2));
  const lift = stepAveragedVariances(projection, scripted([0, 2], [0, -2]), 2, new RandomStream()).map(
    (variance, day) => Math.log(variance) - projection.state.baseline[day],
  );
  expectClose(lift, [0, convexity, 1.735 * convexity], 0, 1e-12);
});

describe('innovations', () => {
  const at = (origin, settings = {}) => innovationsAt(origin, checkForecastSettings(settings));
  const drawn = (innovations, stream: object = new RandomStream(1)) => {
    const pair = new Float64Array(2);
    innovations.draw(stream, pair);
    return pair;
  };

  test('from the fitted laws: HAR’s z is scaled to the known returns, and HEAVY’s u to the known errors', () => {
    const origin = originOf(logHar({ lags: [1] }), DYNAMICS, 5);
    const spread = Math.sqrt(meanSquare(origin.filtered.standardizedResiduals.subarray(0, 5)));
    const [innovations, stream] = [at(origin), new RandomStream(1)];
    expectClose(drawn(innovations), [spread * stream.normal(), 0.7 * stream.normal()]);
    expectClose(
      [innovations.cdf(spread), ...Object.values(innovations.tail(0.1))],
      [standardNormal.cdf(1), spread * standardNormal.quantile(0.1), spread * standardNormal.expectedShortfall(0.1)],
    );
    expect(at(origin, { scaleToReturns: false }).cdf(1)).toBe(standardNormal.cdf(1));
    const driven = originOf(heavy(), DYNAMICS, 5);
    const again = new RandomStream(1);
    const size = Math.sqrt(meanSquare(driven.filtered.measurementErrors?.subarray(0, 5) as never));
    expectClose(drawn(at(driven)), [again.normal(), again.unitGamma(size) - 1]);
    expectClose(drawn(at(originOf(garch())), { normal: () => 2 }), [2, 3]);
  });
  test('from the residuals of the known days that have a positive variance', () => {
    const origin = originOf(har({ lags: [1] }), { omega: 2, gammaLag1: -1, sigmaU: 1 }, 4, {
      ...series,
      measure: Float64Array.of(2, 1, 3, 1.5, 1, 1, 1, 1, 1, 1, 1, 1),
    });
    const [innovations, z] = [
      at(origin, { innovations: 'bootstrap' }),
      [series.returns[2], series.returns[4] * Math.SQRT2],
    ];
    expectClose(drawn(innovations, { index: (count: number) => count - 1 }), [z[1], 1]);
    expectClose(
      [
        innovations.meanNews,
        innovations.logMomentGenerating?.(2),
        innovations.cdf(Math.min(...z) + 1e-12),
        innovations.cdf(-9),
      ],
      [1.5, Math.log((Math.exp(4) + Math.exp(2)) / 2), 0.5, 1 / 6],
    );
    expectClose(Object.values(innovations.tail(0.4)), Object.values(empiricalTail(z, 0.4)));
    expectClose(
      at(origin).tail(0.1).valueAtRisk,
      standardNormal.quantile(0.1) * Math.sqrt(mean(z.map((value) => value ** 2))),
    );
  });
});

test('beyond one day, VaR is the quantile of one set of simulated paths', () => {
  const projection = project(originOf(garch(), { omega: 4, alpha: 0, beta: 0, mu: 1 }), 2);
  const from = (settings: object) => {
    let streams = 0;
    const {
      risk,
      method,
      mean: center,
    } = forecastFrom(
      projection,
      scripted([-1, 0], [-2, 0], [1, 0], [1, 0]),
      checkForecastSettings({ horizon: 2, paths: 100, levels: [0.1, 0.2], ...settings }),
      () => (streams++, new RandomStream()),
    );
    return [risk[0].valueAtRisk, center, method, streams];
  };
  expect([{}, { target: 'sum' }, { method: 'simulation' }, { method: 'closed-form' }].map(from)).toEqual([
    [-3, 1, 'closed-form', 1],
    [-4, 2, 'closed-form', 1],
    [-3, 1, 'simulation', 1],
    [-3, 1, 'closed-form', 1],
  ]);
  expect(checkForecastSettings({})).toEqual({
    horizon: 1,
    target: 'day',
    method: 'auto',
    innovations: 'parametric',
    paths: 10_000,
    levels: [],
    scaleToReturns: true,
  });
});

describe('a forecaster', () => {
  const predictor = (model, settings = {}, parameters: object = { ...DYNAMICS, mu: 0.3 }) => {
    const predict = forecasterFor(model, settings).prepare({ parameters } as never, series, 6);
    return (known: number) => predict(known, () => new RandomStream());
  };

  test('of a variance takes its start and its residuals from the window alone', () => {
    const parameters = { ...DYNAMICS, mu: 0.3 };
    const start = filterVolatility(garch(), parameters, sliceSeries(series, 0, 6), { presample: 1 }).variance[0];
    for (const [settings, initialVariance] of [
      [{}, start],
      [{ initialVariance: 'sample' }, start],
      [{ initialVariance: 9 }, 9],
    ] as const) {
      const { variance, standardizedResiduals: z } = filterVolatility(garch(), parameters, series, {
        presample: 1,
        initialVariance,
      });
      const found = predictor(garch(), { ...settings, presample: 1, levels: [0.3], innovations: 'bootstrap' })(8);
      const rank = z.subarray(0, 5).filter((value) => value <= z[7]).length;
      expectClose(
        [found?.variance, ...(found?.variances ?? []), found?.risk[0].valueAtRisk, found?.probability],
        [
          variance[7],
          variance[7],
          0.3 + Math.sqrt(variance[7]) * empiricalTail(z.subarray(0, 5), 0.3).valueAtRisk,
          (rank + 0.5) / 6,
        ],
      );
    }
  });
  test('gives a probability only for one day ahead, with a level and a return to follow', () => {
    const probability = (settings: object, known = 8) => predictor(garch(), settings)(known)?.probability;
    expect([
      probability({}),
      probability({ levels: [0.1] }, 12),
      probability({ levels: [0.1], horizon: 2, paths: 100 }),
    ]).toEqual([undefined, undefined, undefined]);
  });
  test('gives nothing for a variance that is not positive and finite on every day', () => {
    const lagOne = (omega: number, gammaLag1: number, horizon: number) =>
      predictor(har({ lags: [1] }), { horizon }, { omega, gammaLag1, sigmaU: 1 })(8);
    expect([lagOne(0, 0, 1), lagOne(-0.1, 0.2, 3), lagOne(1, 1e200, 2)]).toEqual([undefined, undefined, undefined]);
  });
  test('refits from the last estimates, and drops a fit that does not converge', () => {
    const window = { returns: tabulate(60, (t) => Math.sin(t * t) * (1 + (t % 7))) };
    const arch = garch({ order: { p: 0, q: 1 } });
    const [stopped, last] = [
      forecasterFor(arch, { maxIterations: 0 }),
      forecasterFor(arch, {}).refit(window, undefined, new RandomStream()),
    ];
    expect([
      stopped.refit(window, undefined, new RandomStream()),
      stopped.refit(window, last, new RandomStream()),
    ]).toEqual([undefined, last]);
    expect(Object.keys(last?.parameters ?? {})).toEqual(['mu', 'omega', 'alpha']);
  });
  test('by historical simulation has the window’s tail, for any one day ahead', () => {
    expect(predictor(historical(), { levels: [0.3], horizon: 5 })(9)).toEqual({
      risk: [empiricalTail(series.returns.subarray(0, 6), 0.3)],
    });
    expect(predictor(historical(), { target: 'sum' })(9)).toEqual({ risk: [] });
    expect(forecasterFor(historical(), {}).refit(series, undefined, new RandomStream())).toEqual({ parameters: {} });
    expect(() => forecasterFor(historical(), { horizon: 2, target: 'sum' })).toThrow('cannot forecast over 2 days');
  });
});

describe('the rolling schedule', () => {
  /** The return of day t is −1 − t, so a fit knows the first and last day of its window. VaR is minus the fit's last day. */
  function roll(
    script: { fails?: number[]; crashes?: number; forecast?: (origin: number, fitted: number) => number[] | false },
    settings = {},
    block = { from: 20, to: 29 },
  ) {
    const warmStarts: number[] = [];
    const recursion = ({ series: { returns } }) => {
      const [first, end] = [-1 - returns[0], -returns[returns.length - 1]];
      return {
        parametersAt([x]) {
          if (end === script.crashes) throw new Error('a bug');
          if (script.fails?.includes(end)) throw new InputError('scripted');
          warmStarts[end] ??= x;
          return { first, end };
        },
        loss({ end: fitted }, paths) {
          for (let day = 0; paths && day <= returns.length; day++)
            [paths.valueAtRisk[day], paths.expectedShortfall[day]] = script.forecast?.(first + day, fitted) || [
              -fitted,
              -fitted,
            ];
          return 0;
        },
      };
    };
    const model = { kind: 'tail', title: 'M', names: ['end'], identified: () => ({}), recursion };
    const options = { window: 20, refit: 3, levels: [0.4], draws: 1, keep: 1, ...settings };
    const forecasts = forecastBlock(model as never, { returns: tabulate(40, (t) => -1 - t) }, options, block);
    const told = forecasts.map(({ origin, risk, flag, parameters }) =>
      [origin, -risk[0]?.valueAtRisk || [], flag ?? [], parameters ? `from ${parameters.first}` : []].flat().join(' '),
    );
    return { told, warmStarts: warmStarts.filter(() => true) };
  }

  test('refits on time, on a moving or a growing window, each time from the last point', () => {
    const { told, warmStarts } = roll({}, { seed: 7 }, { from: 20, to: 25 });
    expect(told).toEqual(['20 20 from 0', '21 20', '22 20', '23 23 from 3', '24 23']);
    expect(warmStarts).toEqual(Array(2).fill(new RandomStream(7, 'refit', 20).uniform()));
    expect(roll({}, { expanding: true }).told[3]).toBe('23 23 from 0');
  });
  test('keeps the last good fit when one fails, in a later block too', () => {
    expect(roll({ fails: [23] }).told.slice(3, 7)).toEqual([
      '23 20 refit-failed',
      '24 20 refit-failed',
      '25 20 refit-failed',
      '26 26 from 6',
    ]);
    expect(roll({ fails: [23, 26] }, {}, { from: 26, to: 27 }).told).toEqual(['26 20 refit-failed']);
    expect(() => roll({ fails: [22] }, { firstOrigin: 22 }, { from: 22, to: 23 })).toThrow(
      'M cannot be estimated on the first window (rows 3 to 22): scripted',
    );
    expect(() => roll({ crashes: 23 })).toThrow('a bug');
    expect(() => roll({}, { levels: undefined })).toThrow('M is estimated for one level at a time');
    const window = { returns: tabulate(60, (t) => Math.sin(t * t)) };
    expect(() => forecastBlock(garch(), window, { window: 60, maxIterations: 0 }, { from: 60, to: 61 })).toThrow(
      'the optimiser did not converge',
    );
  });
  test('refits early after an impossible forecast, and else has none', () => {
    for (const impossible of [
      [0, -1],
      [-2, -1],
      [-1, -Infinity],
    ])
      expect(
        roll({ forecast: (origin, fitted) => origin === 21 && fitted === 20 && impossible }).told.slice(1, 3),
      ).toEqual(['21 21 refit-early from 1', '22 21']);
    expect(roll({ fails: [21], forecast: (origin) => origin === 21 && [1, 1] }).told.slice(1, 3)).toEqual([
      '21 carried-forward',
      '22 20',
    ]);
    const { told } = roll({ forecast: (origin) => origin === 23 && [1, 1] });
    expect(told.slice(3, 5)).toEqual(['23 carried-forward from 3', '24 23']);
    expect(joinBlocks([[{ origin: 1, risk: [], flag: 'refit-failed' }]])).toHaveLength(1);
  });
  test('has blocks of fifty refits, up to the day after the data', () => {
    expect(rollingBlocks(80, { window: 20, firstOrigin: 30 })).toEqual([
      { from: 30, to: 80 },
      { from: 80, to: 81 },
    ]);
    expect(rollingBlocks(21, { window: 20 })).toEqual([{ from: 20, to: 22 }]);
    expect(() => rollingBlocks(80, { window: 19 })).toThrow(/^the window/);
    expect(() => rollingBlocks(80, { window: 30, firstOrigin: 29 })).toThrow(/^the first origin/);
  });
});
