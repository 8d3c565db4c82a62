import { describe, expect, test } from 'vitest';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { autocovariances, mean, meanSquare } from '../../models/numerics/statistics.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { resampledMeans } from '../../validation/statistics/comparison/bootstrap.js';
import { compare } from '../../validation/statistics/comparison/compare.js';
import { dieboldMariano } from '../../validation/statistics/comparison/diebold-mariano.js';
import { hedge, hedgeCharts } from '../../validation/statistics/comparison/hedging.js';
import { dailyLosses } from '../../validation/statistics/comparison/losses.js';
import { modelConfidenceSet } from '../../validation/statistics/comparison/model-confidence-set.js';
import {
  autocorrelations,
  jarqueBera,
  ljungBox,
  summaryStatistics,
} from '../../validation/statistics/diagnostics/describe.js';
import { exactLocalWhittle, localWhittle } from '../../validation/statistics/diagnostics/long-memory.js';
import { augmentedDickeyFuller } from '../../validation/statistics/diagnostics/unit-root.js';
import { expectClose, reference } from '../support/helpers.js';

/** Series made by formula, as in spec/reference/independent.py, whose NumPy and SciPy results are the expected values. */
const independent = reference('independent');
const wave = (k: number) =>
  tabulate(120, (t) => Math.sin(k * t * t) + 0.6 * Math.sin(k * (t - 1) ** 2) + [0, 0, 0.12, 0.2, 0.33][k]);

describe('losses, against arithmetic', () => {
  test.each(
    Object.entries({
      'mse-sd': 1,
      'mae-sd': 1,
      mse: 25,
      rmse: 25,
      mae: 5,
      hmse: 1.5625,
      hmae: 1.25,
      r2log: Math.log(2.25) ** 2,
      'mae-log': Math.log(2.25),
      qlike: Math.log(9) + 4 / 9,
      'qlike-normalized': Math.log(2.25) - 5 / 9,
    }),
  )('%s', (id, expected) => expectClose(dailyLosses(id, { proxy: [4], variance: [9] }), [expected]));
  const risk = { returns: [-3, 1], valueAtRisk: [-2, -2], expectedShortfall: [-4, -4], level: 0.05 };
  test('FZ0 and the tick loss', () =>
    expectClose(
      [...dailyLosses('fz0', risk), ...dailyLosses('tick', risk)],
      [4.5 + Math.log(4), Math.log(4) - 0.5, 0.95, 0.15],
    ));
  test('an undefined loss names its row and cause', () => {
    expect(() => dailyLosses('r2log', { proxy: [1, 0], variance: [1, 1] })).toThrow(
      /row 2: the r2log loss is undefined, because the proxy is not positive/,
    );
    expect(() => dailyLosses('mse', { proxy: [-1], variance: [1] })).toThrow(/row 1/);
    expect(dailyLosses('qlike', { proxy: [0], variance: [1] })[0]).toBe(0);
    expect(() => dailyLosses('fz0', { ...risk, expectedShortfall: [1, 1] })).toThrow(/ES is not negative/);
    expect(() => dailyLosses('fz0', { ...risk, level: undefined })).toThrow(/the fz0 loss needs level/);
    expect(() => dailyLosses('tick', { ...risk, level: 0.9 })).toThrow(/tail probability/);
    expect(() => dailyLosses('huber', risk)).toThrow(/unknown loss/);
  });
});

describe('Diebold-Mariano', () => {
  test.each(independent.dieboldMariano as { settings: object; expected: number[] }[])(
    '$settings',
    ({ settings, expected }) => {
      expectClose(Object.values(dieboldMariano(wave(1), wave(3), settings)), expected, 1e-7);
    },
  );
  test('says why it has no statistic', () => {
    expect(dieboldMariano(wave(1), wave(1))).toEqual({ unavailable: 'the loss difference is the same every day' });
    expect(
      dieboldMariano(
        tabulate(20, (t) => t % 2),
        new Float64Array(20),
        { horizon: 2, variance: 'truncated' },
      ),
    ).toEqual({ unavailable: expect.stringMatching(/negative/) });
    expect(() => dieboldMariano(wave(1), wave(2), { horizon: 61 })).toThrow(/at least 122 losses, and there are 120/);
  });
});

describe('the model confidence set', () => {
  const losses = { c: wave(3), a: wave(1), d: wave(4), b: wave(2) };
  test.each(['range', 'semi-quadratic', 'max'] as const)(
    '%s has the p-values of a plain implementation',
    (statistic) => {
      const { pValues, included } = modelConfidenceSet(losses, { statistic, blockLength: 4, resamples: 3000 });
      // A bootstrap share from 3,000 resamples has a standard error below 0.01.
      expectClose(
        ['a', 'b', 'c', 'd'].map((name) => pValues[name]),
        independent.confidenceSet[statistic],
        0,
        0.03,
      );
      expect(included).toEqual(Object.keys(losses).filter((name) => pValues[name] >= 0.1));
    },
  );
  test.each(['block', 'stationary'] as const)(
    'the %s bootstrap has the variance of its kernel (Politis and Romano 1994)',
    (bootstrap) => {
      const [means] = resampledMeans([wave(1)], { bootstrap, blockLength: 3, resamples: 4000 }, new RandomStream(1));
      const weight = (lag: number) => (bootstrap === 'block' ? Math.max(0, 1 - lag / 3) : (2 / 3) ** lag);
      expectClose(
        120 * meanSquare(means),
        autocovariances(wave(1), 20).reduce(
          (total, covariance, lag) => total + (lag ? 2 : 1) * weight(lag) * covariance,
          0,
        ),
        0.09,
      );
      expectClose(mean(means), 0, 0, 0.006);
    },
  );
  test('duplicates are both kept, a constant handicap is out, and one row is refused', () => {
    for (const statistic of ['range', 'max'] as const) {
      expect(
        modelConfidenceSet(
          { a: wave(1), twin: wave(1), worse: wave(1).map((loss) => loss + 1) },
          { statistic, resamples: 100 },
        ).pValues,
      ).toEqual({ a: 1, twin: 1, worse: 0 });
    }
    expect(() => modelConfidenceSet({ a: [1], b: [2] })).toThrow(/at least 10 rows of losses, and there are 1/);
    expect(() => modelConfidenceSet({ a: wave(1) })).toThrow(/at least 2 models/);
    for (const settings of [
      { confidence: 1 },
      { confidence: 0 },
      { blockLength: 61 },
      { resamples: 9 },
      { statistic: 'mean' },
      { bootstrap: 'wild' },
    ]) {
      expect(() => modelConfidenceSet(losses, settings as never)).toThrow(/must|unknown/);
    }
  });
  test('compare tests each pair once', () => {
    const result = compare(losses, { resamples: 100 });
    expect(result).toMatchObject({
      n: 120,
      meanLoss: { a: mean(wave(1)) },
      modelConfidenceSet: { statistic: 'range', bootstrap: 'block', blockLength: 12, confidence: 0.9 },
    });
    expect(result.dieboldMariano.map(({ first, second }) => first + second)).toEqual([
      'ca',
      'cd',
      'cb',
      'ad',
      'ab',
      'db',
    ]);
  });
});

describe('hedging, against arithmetic', () => {
  const given = {
    level: 0.25,
    returns: [-8, 2, -4, 6],
    expectedShortfall: [-4, -1, -8, -2],
    acceptedLosses: [2],
    cost: 0.4,
  };
  test('ratios of ½, 0, ¾ and 0', () => {
    const report = hedge(given);
    expectClose(Object.values(report.hedged[0]), [-2, 0.3125, 0.5, -4, 189, 126, 2.5, 1]);
    expect(report.unhedged).toMatchObject({
      acceptedLoss: null,
      realizedShortfall: -8,
      annualReturn: -252,
      turnover: 0,
    });
    expect(hedgeCharts({ m: report }).map(({ points }) => points)).toEqual([
      [
        { series: 'm', x: -2, y: -4 },
        { x: -2, y: -2, reference: true },
      ],
      [{ series: 'm', x: -2, y: 126 }],
    ]);
  });
  test('refuses bad input', () => {
    expect(() => hedge({ ...given, level: 0.1 })).toThrow(/needs 10 rows, and there are 4/);
    expect(() => hedge({ ...given, expectedShortfall: [0, -1, -1, -1] })).toThrow(/es, row 1: 0 is not negative/);
    expect(() => hedge({ ...given, cost: -1 })).toThrow(/cost/);
  });
});

describe('diagnostics agree with NumPy and SciPy', () => {
  let level = 3;
  const walk = wave(1).map((value) => (level += value));
  const { diagnostics } = independent;
  test('summary, Jarque-Bera, Ljung-Box', () => {
    expectClose(Object.values(summaryStatistics(walk)), diagnostics.summary);
    expectClose(
      [...Object.values(jarqueBera(walk)), ...Object.values(ljungBox(wave(1))), ...autocorrelations(walk, { lags: 2 })],
      diagnostics.tests,
      1e-8,
    );
    expect(() => summaryStatistics([1])).toThrow(/2 are needed, and there are 1/);
    expect(() => ljungBox(new Array(30).fill(1))).toThrow(/constant/);
  });
  test('Dickey-Fuller', () => {
    const results = [augmentedDickeyFuller(walk), augmentedDickeyFuller(walk, { lags: 1, deterministic: 'constant' })];
    expectClose(
      results.map(({ statistic }) => statistic),
      diagnostics.dickeyFuller,
      1e-8,
    );
    expect(results.map(({ lags }) => lags)).toEqual([4, 1]);
  });
  test.each([
    ['trend', [-3.96, -3.41, -3.13, -2.18]],
    ['constant', [-3.43, -2.86, -2.57, -1.57]],
  ] as const)('Dickey-Fuller p-values with a %s meet Fuller’s (1976) table', (deterministic, critical) => {
    const outcomes = Array.from({ length: 200 }, (_, step) => {
      let value = 0;
      return augmentedDickeyFuller(
        wave(1).map((shock) => (value = (1 - step / 500) * value + shock + 0.1)),
        { lags: 0, deterministic },
      );
    });
    critical.forEach((statistic, index) => {
      const [nearest] = outcomes.toSorted(
        (a, b) => Math.abs(a.statistic - statistic) - Math.abs(b.statistic - statistic),
      );
      expectClose(nearest.pValue, [0.01, 0.05, 0.1, 0.5][index], 0.08);
    });
  });
  test('the Whittle estimators', () => {
    expectClose(
      [
        localWhittle(walk).d,
        ...(['mean', 'first', 'zero'] as const).map((level) => exactLocalWhittle(walk, { level }).d),
        exactLocalWhittle(wave(1), { frequencies: 30 }).d,
      ],
      diagnostics.whittle,
      0,
      1e-5,
    );
    expect(localWhittle(walk)).toMatchObject({ frequencies: 22, standardError: 0.5 / Math.sqrt(22) });
    expect(() => localWhittle(walk, { frequencies: 61 })).toThrow(/from 2 to 60/);
  });
});
