import { describe, expect, test } from 'vitest';
import { distribution, standardNormal } from '../../models/distributions/families.js';
import { forecastBlock, joinBlocks, rollingBlocks } from '../../models/forecasting/rolling.js';
import { empiricalTail, mean, meanSquare, sum } from '../../models/numerics/statistics.js';
import { sliceSeries } from '../../models/series.js';
import { filter, filterTailRisk, fit, fitTailRisk, forecast } from '../../library/operations/fit.js';
import { rollingForecast } from '../../library/operations/rolling-forecast.js';
import { simulate } from '../../library/operations/simulate.js';
import { resolveModel } from '../../validation/subjects/registry.js';
import { referenceToolkit } from '../../validation/subjects/toolkit.js';
import { expectClose } from '../support/helpers.js';

const typical = (model: string, days = 200) => ({
  model,
  parameters: referenceToolkit.subjects[model].process.typical.parameters,
  ...simulate({ model, days, burnIn: 50 }),
});

describe('forecast', () => {
  const garch = { ...typical('garch'), parameters: { mu: 0.5, omega: 0.1, alpha: 0.1, beta: 0.8 } };

  test('GARCH with ω 0.1, α 0.1, β 0.8 decays to 1 at rate 0.9, and sums over the days', () => {
    const { variances, variance, method } = forecast({ ...garch, horizon: 300 });
    expectClose([variances[9], variance], [1 + 0.9 ** 9 * (variances[0] - 1), 1]);
    expect(method).toBe('closed-form');
    expect(forecast({ ...garch, horizon: 5, target: 'sum' })).toMatchObject({
      mean: 2.5,
      variance: sum(variances.subarray(0, 5)),
    });
    expect(forecast({ ...garch, horizon: 5, method: 'step-average' }).variances).toEqual(variances.slice(0, 5));
  });

  test('one day ahead, VaR and ES are the mean plus the volatility times those of z', () => {
    const { variance, risk } = forecast({
      ...garch,
      distribution: 't',
      parameters: { ...garch.parameters, shape: 5 },
      levels: [0.01],
    });
    const shocks = distribution('t', { shape: 5 });
    expectClose(
      Object.values(risk[0]),
      [shocks.quantile(0.01), shocks.expectedShortfall(0.01)].map((z) => 0.5 + Math.sqrt(variance) * z),
    );
    const residuals = empiricalTail(filter(garch).standardizedResiduals, 0.05);
    expectClose(
      forecast({ ...garch, innovations: 'bootstrap', levels: [0.05] }).risk[0].expectedShortfall,
      0.5 + Math.sqrt(forecast(garch).variance) * residuals.expectedShortfall,
    );
  });

  test('with a constant variance and an AR(1) mean, simulated VaR is the normal one', () => {
    const options = {
      ...garch,
      parameters: { mu: 1, ar: 0.5, omega: 4, alpha: 0, beta: 0 },
      horizon: 2,
      levels: [0.05],
      paths: 20_000,
    };
    const last = garch.returns[199] - 1;
    const quantile = standardNormal.quantile(0.05);
    // The simulated 5% quantile has a standard error of 0.015 standard deviations.
    expectClose(forecast(options).risk[0].valueAtRisk, 1 + last / 4 + quantile * Math.sqrt(5), 0, 0.06 * Math.sqrt(5));
    expectClose(
      forecast({ ...options, target: 'sum' }).risk[0].valueAtRisk,
      2 + 0.75 * last + quantile * Math.sqrt(13),
      0,
      0.06 * Math.sqrt(13),
    );
  });

  test.each(['gjr-garch', 'heavy', 'har', 'log-har', 'egarch', 'realized-har-garch'])(
    '%s: whole paths agree with the closed form, parametric and bootstrapped',
    (model) => {
      for (const innovations of ['parametric', 'bootstrap'] as const) {
        const options = { ...typical(model), horizon: 4, innovations, paths: 8000 };
        // The variance four days ahead varies by under 45% of its mean, so the mean of 8,000 paths by under 0.5%.
        expectClose(forecast({ ...options, method: 'simulation' }).variances, forecast(options).variances, 0.02);
      }
    },
  );

  test('bootstrapped GARCH takes the residuals’ own mean square', () => {
    const { variances } = forecast({ ...garch, horizon: 2, innovations: 'bootstrap' });
    expectClose(variances[1], 0.1 + (0.1 * meanSquare(filter(garch).standardizedResiduals) + 0.8) * variances[0]);
  });

  test('step averaging restarts from the mean: ĥₖ₊₁ / ĥₖ^π is the same at every step', () => {
    const options = { ...typical('realized-garch'), horizon: 3, levels: [0.05] };
    const [first, second] = forecast(options).variances;
    const averaged = forecast({ ...options, method: 'step-average', paths: 40_000 });
    expectClose(averaged.variances, [first, second, second * (second / first) ** (0.601 + 0.95 * 0.394)], 0.006);
    expectClose(averaged.risk[0].valueAtRisk, 0.024 + standardNormal.quantile(0.05) * Math.sqrt(averaged.variance));
  });

  test('a model of the measure alone scales its VaR to the returns', () => {
    const options = typical('log-har');
    const { variance, risk } = forecast({ ...options, levels: [0.05] });
    expectClose(
      risk[0].valueAtRisk,
      0.03 + standardNormal.quantile(0.05) * Math.sqrt(variance * meanSquare(filter(options).standardizedResiduals)),
    );
  });

  test('a log model with t shocks has no closed form, and is simulated', () => {
    const egarch = typical('egarch');
    const options = {
      ...egarch,
      distribution: 't',
      parameters: { ...egarch.parameters, shape: 8 },
      horizon: 2,
      paths: 100,
    };
    expect([forecast(options).method, forecast({ ...options, horizon: 1 }).method]).toEqual([
      'simulation',
      'closed-form',
    ]);
    expect(() => forecast({ ...options, method: 'closed-form' })).toThrow(/t shocks has no closed-form/);
  });

  test.each([
    [{ horizon: 0 }, /horizon/],
    [{ paths: 5 }, /paths/],
    [{ target: 'week' }, /unknown target/],
    [{ method: 'guess' }, /unknown method/],
    [{ innovations: 'wild' }, /unknown innovations/],
    [{ levels: [0.99] }, /level is the tail probability/],
    [{ levels: [0] }, /level is the tail probability/],
  ])('refuses %o', (options, message) => expect(() => forecast({ ...garch, ...options } as never)).toThrow(message));
});

describe('rolling forecasts', () => {
  const series = simulate({ model: 'garch', days: 330, burnIn: 50 });
  const model = resolveModel({ model: 'garch' });

  test.each([false, true])('equal a fit and a forecast on each window (expanding: %s)', async (expanding) => {
    const { rows, next } = await rollingForecast({
      model: 'garch',
      returns: series.returns,
      window: 300,
      refit: 10,
      horizon: 2,
      target: 'sum',
      level: 0.05,
      paths: 100,
      expanding,
      jobs: 1,
    });
    const window = sliceSeries(series, expanding ? 0 : 10, 310);
    expectClose(
      rows[10].variance,
      forecast({
        model: 'garch',
        ...window,
        parameters: fit({ model: 'garch', ...window }).parameters,
        horizon: 2,
        target: 'sum',
      }).variance,
      1e-4,
    );
    expect([rows.length, rows[10].day, rows[10].return, rows[10].probability, next.origin]).toEqual([
      29,
      311,
      series.returns[310] + series.returns[311],
      undefined,
      330,
    ]);
  });

  test('carry the forecast distribution function at each return', () => {
    const [parametric, bootstrap] = (['parametric', 'bootstrap'] as const).map(
      (innovations) =>
        forecastBlock(model, series, { window: 300, levels: [0.05], innovations }, { from: 300, to: 301 })[0],
    );
    const z = (series.returns[300] - (parametric.mean as number)) / Math.sqrt(parametric.variance as number);
    expectClose(parametric.probability, standardNormal.cdf(z));
    expectClose(bootstrap.probability, standardNormal.cdf(z), 0, 0.08);
  });

  test('a failed refit is flagged and keeps the last good parameters, across blocks too', () => {
    const returns = series.returns.map((value, day) => (day >= 100 && day < 215 ? 0 : value));
    const settings = { window: 100, refit: 100, mean: 'zero' as const };
    const whole = forecastBlock(model, { returns }, settings, { from: 100, to: 202 });
    expect([whole[99].flag, whole[100].flag, whole[100].parameters, whole[0].parameters]).toEqual([
      undefined,
      'refit-failed',
      undefined,
      fit({ model: 'garch', returns: returns.subarray(0, 100), mean: 'zero' }).parameters,
    ]);
    expect(forecastBlock(model, { returns }, settings, { from: 200, to: 202 })).toEqual(whole.slice(100));
    expect(() => forecastBlock(model, { returns: returns.subarray(100) }, settings, { from: 100, to: 101 })).toThrow(
      /cannot be estimated on the first window \(rows 1 to 100\): the return is constant/,
    );
  });

  test('an impossible forecast is flagged and filled with the one before', () => {
    const good = { origin: 5, variance: 2, risk: [], probability: 0.3 };
    const bad = { origin: 6, risk: [], flag: 'carried-forward' as const };
    expect(joinBlocks([[good], [bad]])).toEqual([good, { ...bad, variance: 2 }]);
    expect(() => joinBlocks([[bad]])).toThrow(/first forecast, after row 6/);
    const measure = Float64Array.from(series.returns, (_, day) => (day === 102 ? 50 : 2 + Math.cos(2.5 * day)));
    const flags = forecastBlock(
      resolveModel({ model: 'har', lags: [1] }),
      { ...series, measure },
      { window: 100, refit: 10 },
      { from: 100, to: 104 },
    ).map(({ flag }) => flag);
    expect(flags.slice(0, 3)).toEqual([undefined, undefined, undefined]);
    expect(flags[3]).toMatch(/refit-early|carried-forward/);
  });

  test('blocks cover every origin once', () => {
    expect(rollingBlocks(330, { window: 100, refit: 2 })).toEqual([
      { from: 100, to: 200 },
      { from: 200, to: 300 },
      { from: 300, to: 331 },
    ]);
    expect(() => rollingBlocks(330, { window: 329, horizon: 2 })).toThrow(/need 331 rows, and there are 330/);
    expect(() => rollingBlocks(330, { window: 100, refit: 0 })).toThrow(/refit interval/);
  });

  test('historical simulation is the window’s own tail; a tail model follows its filter', async () => {
    const { rows } = await rollingForecast({
      model: 'historical',
      returns: series.returns,
      window: 320,
      level: 0.05,
      jobs: 1,
    });
    expect(rows[3]).toMatchObject({
      ...empiricalTail(series.returns.subarray(3, 323), 0.05),
      proxy: series.returns[323] ** 2,
    });
    const settings = { window: 300, refit: 5, levels: [0.05], draws: 20, keep: 1 };
    const tail = forecastBlock(resolveModel({ model: 'garch-fz' }), series, settings, { from: 300, to: 306 });
    const paths = filterTailRisk({
      model: 'garch-fz',
      ...series,
      level: 0.05,
      parameters: tail[0].parameters as never,
      initial: empiricalTail(series.returns.subarray(0, 300), 0.05),
    });
    expectClose(
      tail.slice(0, 5).map(({ risk }) => risk[0].expectedShortfall),
      paths.expectedShortfall.subarray(300, 305),
    );
    await expect(rollingForecast({ model: 'garch-fz', ...series, window: 300, horizon: 2, jobs: 1 })).rejects.toThrow(
      /cannot forecast over 2 days/,
    );
    await expect(
      rollingForecast({ model: 'historical', ...series, window: 300, horizon: 2, target: 'sum', jobs: 1 }),
    ).rejects.toThrow(/cannot forecast over 2 days/);
  });
});

describe('fitTailRisk', () => {
  const level = 0.05;
  test.each([
    ['gas-1f', false],
    ['hybrid', true],
    ['gas-2f', true],
    ['garch-fz', true],
    ['caviar-al', false],
  ])('%s does no worse than the truth, and the same in other units', (model, realized) => {
    const data = simulate({ model, realized, days: 400, burnIn: 50 });
    const options = { model, realized, ...data, level, draws: 60, keep: 2, standardErrors: false };
    const result = fitTailRisk(options);
    const truth = referenceToolkit.tailSubjects[realized ? `${model}-realized` : model].process.typical.parameters;
    expect(result.loss).toBeLessThan(filterTailRisk({ ...options, parameters: truth }).loss);
    const halved = fitTailRisk({
      ...options,
      returns: data.returns.map((value) => value / 2),
      measure: data.measure?.map((value) => value / 4),
    });
    expectClose(halved.loss, result.loss - Math.LN2, 0, 1e-6);
    expectClose(Object.values(halved.identified), Object.values(result.identified), 0, 1e-3);
  });

  test('the standard error of b/a is near that of the ratio of a sample ES to its VaR', () => {
    const days = 4000;
    const { identifiedStandardErrors, standardErrors, warnings } = fitTailRisk({
      model: 'garch-fz',
      returns: simulate({ model: 'garch-fz', days }).returns,
      level,
      draws: 30,
      keep: 1,
    });
    // Delta method on the joint limit of the sample quantile and tail mean of a normal (Patton, Ziegel and Chen 2019).
    const [quantile, shortfall] = [standardNormal.quantile(level), standardNormal.expectedShortfall(level)];
    const [density, gap] = [standardNormal.density(quantile), quantile - shortfall];
    const ofShortfall = (1 + quantile * shortfall - shortfall ** 2 + (1 - level) * gap ** 2) / level;
    const ratio = shortfall / quantile;
    const variance =
      (ofShortfall - (2 * ratio * (1 - level) * gap) / density + (ratio ** 2 * level * (1 - level)) / density ** 2) /
      quantile ** 2;
    expectClose(identifiedStandardErrors['b/a'], Math.sqrt(variance / days), 0.3);
    expect([warnings, identifiedStandardErrors.beta]).toEqual([
      [],
      expect.closeTo(standardErrors.robust.beta as number, 8),
    ]);
  });

  test('the printed sign of the score lowers the risk after a violation', () => {
    const after = (scoreSign: 'printed' | 'corrected') =>
      filterTailRisk({
        model: 'gas-1f',
        scoreSign,
        returns: [-5],
        level,
        parameters: { beta: 1, gamma: 0.01, a: -2, b: -2.5 },
        initial: { valueAtRisk: -2, expectedShortfall: -2.5 },
      }).valueAtRisk[1];
    expectClose([after('corrected'), after('printed')], [-2 * Math.exp(0.39), -2 * Math.exp(-0.39)]);
  });

  test('inadmissible parameters have infinite loss, and bad input is refused', () => {
    const { returns } = simulate({ model: 'garch', days: 200 });
    for (const model of ['gas-1f', 'garch-fz']) {
      for (const [a, b] of [
        [-2, -1],
        [1, -1],
      ])
        expect(filterTailRisk({ model, returns, level, parameters: { beta: 0.9, gamma: 0.01, a, b } }).loss).toBe(
          Infinity,
        );
    }
    expect(() => fitTailRisk({ model: 'hybrid', returns: returns.with(4, 0), level })).toThrow(
      /row 5: Hybrid takes log \|return\|/,
    );
    expect(() => fitTailRisk({ model: 'gas-1f', returns, level: 0.01 })).toThrow(
      /needs at least 500 rows of returns, and there are 200/,
    );
    expect(() => fitTailRisk({ model: 'gas-1f', returns: returns.map((value) => value + 100), level })).toThrow(
      /are these prices/,
    );
    expect(() => fitTailRisk({ model: 'gas-1f', returns, level, draws: 2, keep: 3 })).toThrow(/draws to keep/);
    expect(fitTailRisk({ model: 'historical', returns, level }).parameters.es).toBeCloseTo(
      mean(returns.toSorted().subarray(0, 10)),
      12,
    );
  });
});
