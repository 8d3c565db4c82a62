/** The edges of the statistics: the least sample that each takes, what it says below that, and its exact small cases. */
import { describe, expect, test } from 'vitest';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { mean } from '../../models/numerics/statistics.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { backtestData } from '../../validation/statistics/backtests/backtest.js';
import { backtest, backtests, monteCarloPValue } from '../../validation/statistics/backtests/suite.js';
import { dieboldMariano } from '../../validation/statistics/comparison/diebold-mariano.js';
import { hedge } from '../../validation/statistics/comparison/hedging.js';
import { dailyLosses } from '../../validation/statistics/comparison/losses.js';
import { modelConfidenceSet } from '../../validation/statistics/comparison/model-confidence-set.js';
import { autocorrelations, summaryStatistics } from '../../validation/statistics/diagnostics/describe.js';
import { localWhittle } from '../../validation/statistics/diagnostics/long-memory.js';
import { augmentedDickeyFuller } from '../../validation/statistics/diagnostics/unit-root.js';
import { differenceOf, meanOf, ratioOf, shareOf, slopeOf } from '../../validation/engine/monte-carlo/estimators.js';
import { study } from '../../validation/engine/monte-carlo/study.js';
import { judge } from '../../validation/engine/monte-carlo/verdict.js';
import { riskScenario } from '../../validation/studies/risk-scenarios.js';
import { expectClose } from '../support/helpers.js';

const noise = (days, key = 0) => {
  const stream = new RandomStream('edges', key);
  return tabulate(days, () => stream.normal());
};

/** A record of 200 days at 5% whose violations are on the given days. */
function violatedOn(days, change = {}) {
  const volatility = tabulate(200, (day) => 1 + 0.3 * Math.sin(day));
  const returns = volatility.map((size, day) =>
    days.includes(day) ? -size * (2 + day / 100) : size * Math.cos(3 * day),
  );
  return backtestData({
    level: 0.05,
    returns,
    volatility,
    valueAtRisk: volatility.map((size) => -1.645 * size),
    expectedShortfall: volatility.map((size) => -2.063 * size),
    probability: returns.map((_, day) => (days.includes(day) ? 0.01 : 0.5)),
    ...change,
  });
}
const outcomeOf = (id, data) => backtests[id].run(data, new RandomStream('edges'));

describe('backtests', () => {
  test.each([
    ['duration', 3],
    ['des', 3],
    ['exceedanceResiduals', 3],
    ['conditionalCalibration', 1],
    ['duEscancianoConditional', 1],
  ])('%s needs %i violations, and says so', (id, fewest) => {
    const days = [20, 75, 160].slice(0, fewest);
    expect(outcomeOf(id, violatedOn(days))).toHaveProperty('pValue');
    expect(outcomeOf(id, violatedOn(days.slice(1))).unavailable).toContain(`${fewest - 1}, where ${fewest}`);
  });

  test('degenerate records are named', () => {
    const constant = { valueAtRisk: new Float64Array(200).fill(-1), expectedShortfall: new Float64Array(200).fill(-2) };
    const sameLoss = violatedOn([], { ...constant, returns: tabulate(200, (day) => (day % 20 === 0 ? -3 : 0.5)) });
    expect(outcomeOf('exceedanceResiduals', sameLoss).unavailable).toMatch(/residual is the same/);
    expect(outcomeOf('esrStrict', violatedOn([], { returns: new Float64Array(200) })).unavailable).toMatch(
      /returns are constant/,
    );
    expect(outcomeOf('esrStrict', violatedOn([], { level: 0.01 })).unavailable).toContain('2, where 2.5');
    expect(
      outcomeOf('conditionalCalibration', violatedOn([], { ...constant, returns: new Float64Array(200).fill(-3) }))
        .unavailable,
    ).toMatch(/collinear/);
  });

  test('a return equal to the VaR is a violation, ten days will do, and ES may equal VaR', () => {
    const ones = new Array(10).fill(-1);
    expect(
      backtestData({
        level: 0.05,
        returns: ones,
        valueAtRisk: ones,
        expectedShortfall: ones,
        probability: ones.map(() => 0),
      }).hitCount,
    ).toBe(10);
  });

  test.each([
    ['returns', 'return'],
    ['valueAtRisk', 'var'],
    ['expectedShortfall', 'es'],
    ['probability', 'probability'],
  ])('a NaN in %s is named with its row', (key, name) => {
    expect(() => violatedOn([], { [key]: violatedOn([])[key].with(6, NaN) })).toThrow(new RegExp(`^${name}\\b.*7`));
  });

  test('an ES of zero is refused even below a positive VaR', () => {
    const { valueAtRisk, expectedShortfall } = violatedOn([]);
    expect(() =>
      violatedOn([], { valueAtRisk: valueAtRisk.with(3, 1), expectedShortfall: expectedShortfall.with(3, 0) }),
    ).toThrow(/es, row 4/);
  });

  test('every test has a title of its own, says what a rejection means, and each that can be simulated is', () => {
    const all = Object.values(backtests);
    expect(new Set(all.map(({ title }) => title).filter(Boolean)).size).toBe(all.length);
    expect(all.filter(({ rejection }) => rejection.split(' ').length < 2)).toEqual([]);
    const { tests, trafficLight } = backtest(violatedOn([20, 21, 75, 120, 160]), { monteCarloDraws: 19 });
    expect(Object.keys(tests).filter((id) => tests[id].monteCarloPValue !== undefined)).toEqual([
      'kupiec',
      'independence',
      'conditionalCoverage',
      'duration',
      'dq',
      'dqLazarXue',
      'duEscanciano',
      'duEscancianoConditional',
      'berkowitzTail',
    ]);
    // The binomial distribution: P(X ≤ 5) for 200 days at 5%.
    expect(trafficLight).toMatchObject({ zone: 'green', cumulativeProbability: expect.closeTo(0.0623425, 6) });
  });

  test('an unavailable test gets no warning, and a test with no safe length says so', () => {
    expect(backtest(violatedOn([])).tests.duration).toEqual({ unavailable: expect.any(String) });
    expect(backtest(riskScenario(700, new RandomStream('edges'))(0.05)).tests.duration.warning).toMatch(/too often/);
  });

  test('a Monte Carlo p-value breaks ties at random, and counts an unavailable sample as the least extreme', () => {
    const data = violatedOn([20]);
    const tied = { run: () => ({ statistic: 0, pValue: 0.5 }) };
    const pValues = tabulate(300, (key) => monteCarloPValue(tied, data, 9, new RandomStream('ties', key)));
    expectClose(mean(pValues), 0.55, 0, 0.07);
    const onlyObserved = { run: (sample) => (sample === data ? { statistic: 0, pValue: 0.9 } : { unavailable: '' }) };
    expect(monteCarloPValue(onlyObserved, data, 9, new RandomStream('edges'))).toBe(0.1);
  });

  test('independence and duration are the same backward in time', () => {
    const days = [0, 30, 31, 90, 150, 151, 199];
    for (const id of ['independence', 'duration'])
      expectClose(
        outcomeOf(id, violatedOn(days.map((day) => 199 - day))).statistic,
        outcomeOf(id, violatedOn(days)).statistic,
        1e-7,
      );
  });
});

describe('the model confidence set', () => {
  const losses = {
    good: noise(300, 1),
    close: noise(300, 2).map((loss) => loss + 0.02),
    bad: noise(300, 3).map((loss) => loss + 1),
  };

  test('includes the models whose p-value reaches 1 − confidence', () => {
    const { pValues, included } = modelConfidenceSet(losses, { resamples: 500 });
    expect([pValues.bad, included]).toEqual([0, ['good', 'close']]);
    const atEdge = modelConfidenceSet(losses, {
      resamples: 500,
      confidence: 1 - Math.min(pValues.good, pValues.close),
    });
    expect(atEdge.included).toEqual(['good', 'close']);
  });

  test('eliminates by the largest t-ratio, not the largest loss', () => {
    const steady = losses.good.map((loss, day) => loss + 0.05 + 0.001 * losses.close[day]);
    const wild = noise(300, 4).map((loss) => 20 * loss);
    const { pValues } = modelConfidenceSet(
      { good: losses.good, steady, wild: wild.map((loss) => loss - mean(wild) + 0.5) },
      { resamples: 500 },
    );
    expect([pValues.steady, pValues.wild > 0.3]).toEqual([0, true]);
  });

  test('models that share one day’s loss are not twins, and ten days will do', () => {
    expect(
      modelConfidenceSet({ good: losses.good, bad: losses.bad.with(0, losses.good[0]) }, { resamples: 100 }).pValues
        .bad,
    ).toBe(0);
    expect(modelConfidenceSet({ a: noise(10, 1), b: noise(10, 2) }, { resamples: 100 }).blockLength).toBe(2);
  });

  test.each([
    [{ statistic: 'sum' }, /statistic.*sum/],
    [{ bootstrap: 'wild' }, /bootstrap.*block, stationary/],
    [{ blockLength: 200 }, /block length/],
    [{ resamples: 5 }, /resamples/],
  ])('refuses %j', (settings, message) => {
    expect(() => modelConfidenceSet(losses, settings)).toThrow(message);
  });
});

describe('bad input is named', () => {
  const [fine, holed] = [noise(40), noise(40).with(4, NaN)];
  const negative = fine.map((value) => -1 - Math.abs(value));
  const risk = { level: 0.05, returns: fine, valueAtRisk: negative, expectedShortfall: negative };
  test.each([
    [/the horizon/, () => dieboldMariano(fine, negative, { horizon: 0 })],
    [/variance.*andrews/, () => dieboldMariano(fine, negative, { variance: 'plain' })],
    [/the first losses/, () => dieboldMariano(holed, fine)],
    [/the second losses/, () => dieboldMariano(fine, holed)],
    [/^return/, () => dailyLosses('fz0', { ...risk, returns: holed })],
    [/^var/, () => dailyLosses('fz0', { ...risk, valueAtRisk: holed })],
    [/^es/, () => dailyLosses('fz0', { ...risk, expectedShortfall: holed })],
    [/^variance/, () => dailyLosses('mse', { variance: negative, proxy: fine })],
    [/^proxy/, () => dailyLosses('mse', { variance: fine.map(Math.abs), proxy: holed })],
    [/^return/, () => hedge({ ...risk, returns: holed, acceptedLosses: [1] })],
    [/^es/, () => hedge({ ...risk, expectedShortfall: holed, acceptedLosses: [1] })],
    [/accepted losses/, () => hedge({ ...risk, acceptedLosses: [NaN] })],
    [/cost/, () => hedge({ ...risk, acceptedLosses: [1], cost: Infinity })],
    [/the series/, () => summaryStatistics(holed)],
    [/the series/, () => summaryStatistics(new Float64Array(40))],
    [/number of lags/, () => autocorrelations(fine, { lags: 0 })],
    [/too few/, () => autocorrelations(fine, { lags: 39 })],
    [/number of lags/, () => augmentedDickeyFuller(fine, { lags: -1 })],
    [/deterministic/, () => augmentedDickeyFuller(fine, { deterministic: 'none' })],
    [/too few/, () => augmentedDickeyFuller(fine, { lags: 13 })],
    [/collinear/, () => augmentedDickeyFuller(tabulate(40, (day) => day))],
    [/frequencies/, () => localWhittle(noise(60), { frequencies: 1 })],
    [/Monte Carlo draws/, () => backtest(risk, { monteCarloDraws: -1 })],
  ])('%s', (message, call) => {
    expect(call).toThrow(message);
  });
});

// Fuller (1976), Table 8.5.2: the asymptotic 90% quantile of τ.
test.each([
  ['constant', -0.44],
  ['trend', -1.25],
])('ADF with a %s has a p-value above 0.9 where τ is above %f', (deterministic, quantile) => {
  const outcomes = Array.from({ length: 150 }, (_, key) => {
    let level = 0;
    return augmentedDickeyFuller(
      noise(100, key).map((step) => (level += step)),
      { deterministic, lags: 0 },
    );
  });
  const clear = outcomes.filter(({ statistic }) => Math.abs(statistic - quantile) > 0.02);
  expect(clear.map(({ pValue }) => pValue > 0.9)).toEqual(clear.map(({ statistic }) => statistic > quantile));
});

test('a hedge that never changes is paid for once', () => {
  const record = { level: 0.05, returns: noise(252), expectedShortfall: new Float64Array(252).fill(-4) };
  expect(hedge({ ...record, acceptedLosses: [1], cost: 2 }).hedged[0]).toMatchObject({
    turnover: 0.75,
    tradingCosts: 1.5,
  });
});

describe('Monte Carlo estimators', () => {
  const [first, second] = [noise(50, 1).map((value) => value + 4), noise(50, 2).map((value) => value + 2)];

  test('each replicate is the derivative of the estimate by that replication’s weight', () => {
    const weighted = (values, weight) => (50 * mean(values) + weight * values[0]) / (50 + weight);
    const influence = (figure) => (50 * (figure(1e-5) - figure(-1e-5))) / 2e-5;
    const [ratio, slope] = [ratioOf(first, second), slopeOf(meanOf(second), meanOf(first), 4)];
    expectClose(
      ratio.replicates[0] - ratio.estimate,
      influence((weight) => weighted(first, weight) / weighted(second, weight)),
      1e-5,
    );
    expectClose(
      slope.replicates[0] - slope.estimate,
      influence((weight) => Math.log(weighted(first, weight) / weighted(second, weight)) / Math.log(4)),
      1e-5,
    );
    expectClose(differenceOf(first, second).estimate, mean(first) - mean(second));
  });

  test('an interval that ends on the tolerance is inside it, and one that touches it from outside is not outside', () => {
    const measured = { estimate: 1.5, standardError: 0.1, replicates: first, interval: () => ({ lower: 1, upper: 2 }) };
    const verdicts = [{ lower: 1, upper: 2 }, { lower: 2 }, { upper: 1 }].map((tolerance) =>
      judge({ id: '', statement: '', source: '', tolerance }, measured),
    );
    expect(verdicts.map(({ verdict, tolerance }) => [verdict, tolerance])).toEqual([
      ['pass', undefined],
      ['inconclusive', undefined],
      ['inconclusive', undefined],
    ]);
    expect(shareOf(Float64Array.of(1, NaN)).interval(2)).toEqual({ lower: NaN, upper: NaN });
  });

  test('a study is cut into batches, and lists the first twenty failures', () => {
    const { tasks, conclude } = study(
      { seed: 1, profile: 'quick' },
      {
        id: 'study/edge',
        cells: [{ id: 'cell', replications: 25, batch: 10, replicate: () => ({ converged: 0 }) }],
        conclude: ({ describeFailures }) => ({ findings: [], summary: describeFailures('cell', 'converged') }),
      },
    );
    expect(tasks).toHaveLength(3);
    expect(conclude(tasks.map((task) => task())).summary).toMatch(/25 failed \(number 0, 1, .* 19, …\)/);
  });
});
