import { Matrix, inverse } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { likelihoodRatioTest } from '../../models/estimation/fit-volatility.js';
import { maximize } from '../../models/estimation/maximize.js';
import { selectMean } from '../../models/estimation/mean-selection.js';
import { standardErrorsAt } from '../../models/estimation/standard-errors.js';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { mean, standardDeviation } from '../../models/numerics/statistics.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { rescaleSeries } from '../../models/series.js';
import { filter, fit, theory } from '../../library/operations/fit.js';
import { simulate } from '../../library/operations/simulate.js';
import { samplerFor } from '../../validation/subjects/subject.js';
import { referenceToolkit } from '../../validation/subjects/toolkit.js';
import { simulated } from '../laws/cases.js';
import { expectClose } from '../support/helpers.js';

const sample = (model: string, days = 500, options = {}) => simulate({ model, days, burnIn: 100, ...options });

describe('the optimiser, on problems solved by hand', () => {
  /** Maximises −½ Σ weight (x − center)². */
  const problem = (center: number[], options = {}, weights = [1, 4]) => ({
    lower: Float64Array.of(-Infinity, -Infinity),
    upper: Float64Array.of(Infinity, Infinity),
    slacks: () => [],
    admits: () => true,
    kinked: false,
    outerProduct: () => Float64Array.of(3, 1, 1, 2),
    evaluate(point: Float64Array, gradient: Float64Array) {
      gradient.set(point.map((value, axis) => weights[axis] * (center[axis] - value)));
      return -0.5 * point.reduce((total, value, axis) => total + weights[axis] * (value - center[axis]) ** 2, 0);
    },
    ...options,
  });
  const origin = () => Float64Array.of(0.1, 0.1);

  test.each([
    ['no constraint', [2, 3], {}, [2, 3]],
    ['both bounds', [-2, 3], { lower: Float64Array.of(0, 0), upper: Float64Array.of(1, 1) }, [0, 1]],
    ['a line', [1, 1], { slacks: ([x, y]) => [1 - x - y] }, [0.2, 0.8]],
    ['a line and a bound', [-1, 5], { slacks: ([x, y]) => [1 - x - y], lower: Float64Array.of(0, 0) }, [0, 1]],
    ['a circle', [1.8, 1.2], { slacks: ([x, y]) => [1 - x * x - y * y] }, [0.6, 0.8]],
  ])('%s', (_, center, options, solution) => {
    const found = maximize(problem(center, options), origin());
    expect(found.converged).toBe(true);
    expectClose(found.point, solution, 0, 2e-4);
    expect(Math.min(0, ...problem(center, options).slacks(found.point))).toBe(0);
  });
  test('a bound is reached exactly', () =>
    expect(maximize(problem([-2, 3], { lower: Float64Array.of(0.03, 0) }), origin()).point[0]).toBe(0.03));
  test('it does not claim convergence when stopped, walled in or given no finite value', () => {
    expect(maximize(problem([2, 3]), origin(), 1)).toMatchObject({ converged: false, iterations: 1 });
    const walled = maximize(problem([2, 3], { admits: ([x]) => x < 1 }), origin());
    expect([walled.converged, walled.point[0] < 1]).toEqual([false, true]);
    expect(maximize(problem([2, 3], { evaluate: () => NaN }), origin()).converged).toBe(false);
  });
  test('the three covariances, and none from a singular information matrix', () => {
    const errors = (given, textures = ['smooth', 'rough']) =>
      standardErrorsAt(given, maximize(given, origin()), ['x', 'y'], textures as never);
    const { robust, hessian, opg } = errors(problem([2, 3]));
    expectClose(
      [hessian.x, hessian.y, opg.x, opg.y, robust.x, robust.y],
      [1, 0.5, Math.sqrt(0.4), Math.sqrt(0.6), Math.sqrt(3), Math.sqrt(2 / 16)],
      1e-7,
    );
    expect(errors(problem([2, 3], {}, [1, 0])).robust).toEqual({ x: null, y: null });
    const onBound = errors(
      problem([2, -1], { lower: Float64Array.of(-9, -9), upper: Float64Array.of(9, 1) }, [1, -4]),
      ['smooth', 'smooth'],
    );
    expect(onBound.hessian.y).toBeNull();
    expectClose(onBound.hessian.x, 1, 1e-7);
  });
});

describe('fit', () => {
  const garch = sample('garch');

  test.each([
    ['garch', 'normal', 1e-3],
    ['garch', 'skew-t', 1e-3],
    ['realized-garch', 'normal', 1e-3],
  ])(
    '%s with %s shocks has the Hessian errors of the likelihood’s second differences',
    (model, distribution, tolerance) => {
      const data = sample(model, 400, { distribution, seed: 2 });
      const { parameters, standardErrors, warnings } = fit({ model, distribution, ...data });
      const names = Object.keys(parameters);
      const steps = names.map((name) => 2e-3 * (standardErrors.opg[name] as number));
      const at = (row: number, up: number, column: number, right: number) => {
        const moved = { ...parameters };
        moved[names[row]] += up * steps[row];
        moved[names[column]] += right * steps[column];
        return filter({ model, distribution, ...data, parameters: moved }).logLikelihood;
      };
      const information = names.map((_, i) =>
        names.map(
          (_, j) => (at(i, 1, j, -1) + at(i, -1, j, 1) - at(i, 1, j, 1) - at(i, -1, j, -1)) / (4 * steps[i] * steps[j]),
        ),
      );
      expect(warnings).toEqual([]);
      expectClose(
        Object.values(standardErrors.hessian),
        inverse(new Matrix(information)).diag().map(Math.sqrt),
        tolerance,
      );
    },
  );

  test('reports AIC, BIC, persistence and the days used', () => {
    const result = fit({ model: 'garch', ...garch });
    expectClose(
      [result.aic, result.bic, result.persistence],
      [
        8 - 2 * result.logLikelihood,
        4 * Math.log(500) - 2 * result.logLikelihood,
        result.parameters.alpha + result.parameters.beta,
      ],
    );
    expect(result).toMatchObject({
      model: 'garch',
      distribution: 'normal',
      mean: 'constant',
      n: 500,
      converged: true,
      stationary: true,
      activeConstraints: [],
      partialLogLikelihood: result.logLikelihood,
    });
    expect(
      Object.keys(fit({ model: 'garch', ...garch, mean: 'zero', initialVariance: 'estimate' }).parameters),
    ).toEqual(['omega', 'alpha', 'beta', 'logH0']);
    expect(fit({ model: 'garch', ...garch, standardErrors: false }).standardErrors.robust).toEqual({});
  });

  test('a warm start at the optimum takes no step; an inadmissible one is passed over', () => {
    const { parameters, logLikelihood } = fit({ model: 'garch', ...garch });
    expect(fit({ model: 'garch', ...garch, start: parameters }).iterations).toBeLessThanOrEqual(1);
    expectClose(fit({ model: 'garch', ...garch, start: { ...parameters, beta: 3 } }).logLikelihood, logLikelihood);
  });

  test('says so when it has not converged', () => {
    const stopped = fit({ model: 'garch', ...garch, maxIterations: 1 });
    expect([stopped.converged, stopped.warnings[0]]).toEqual([false, expect.stringMatching(/did not converge/)]);
  });

  test('stationarity binds on an explosive sample, and can be lifted', () => {
    const data = simulate({
      model: 'garch',
      days: 400,
      parameters: { omega: 0.1, alpha: 0.2, beta: 0.86 },
      allowExplosive: true,
    });
    const [held, free] = [true, false].map((stationary) =>
      fit({ model: 'garch', ...data, mean: 'zero', initialVariance: 1, stationary }),
    );
    expect(held).toMatchObject({
      converged: true,
      stationary: true,
      activeConstraints: ['stationarity'],
      warnings: [expect.stringMatching(/boundary \(stationarity\)/)],
    });
    expectClose(held.persistence, 1 - 1e-6, 1e-9);
    expect(free).toMatchObject({
      converged: true,
      stationary: false,
      warnings: ['The fitted process is not stationary.'],
    });
    expect(free.logLikelihood).toBeGreaterThan(held.logLikelihood);
  });

  test('ω + γξ > 0 is off by default, and binds on decimal returns', () => {
    const data = rescaleSeries(sample('realized-garch'), 0.01);
    const intercept = ({ parameters: { omega, gamma, xi } }) => omega + gamma * xi;
    const held = fit({ model: 'realized-garch', ...data, positiveIntercept: true });
    expect(intercept(fit({ model: 'realized-garch', ...data }))).toBeLessThan(-0.05);
    expect(held).toMatchObject({ converged: true, activeConstraints: ['omega + gamma xi > 0'] });
    expect(intercept(held)).toBeGreaterThan(0);
  });

  test('white noise with standard deviation 0.001 fits no worse than a constant variance, and names its bound', () => {
    const stream = new RandomStream('noise');
    const returns = tabulate(300, (day) => (day % 2 ? 0.0003 : 0.0014) * stream.normal());
    const result = fit({ model: 'garch', order: { p: 0, q: 1 }, returns, mean: 'zero' });
    expect(result.activeConstraints).toEqual(['alpha at its lower bound']);
    expectClose(
      result.logLikelihood,
      -150 * (Math.log(2 * Math.PI * mean(returns.map((value) => value * value))) + 1),
      1e-9,
    );
  });

  test.each([
    [{ returns: new Array(100).fill(0.5) }, /the return is constant \(every row is 0.5\)/],
    [
      { returns: garch.returns.subarray(0, 10) },
      /too few values: GARCH\(1,1\) needs at least 50 rows of returns, and there are 10/,
    ],
    [{ returns: garch.returns.with(6, NaN) }, /returns, row 7: NaN is not a finite number/],
    [{ returns: undefined }, /returns must be an array/],
    [{ dates: ['2020-01-01'] }, /dates has 1 values where 500 are needed/],
    [{ model: 'heavy' }, /heavy needs a realized measure/],
    [{ model: 'heavy', measure: [1, 2] }, /measure has 2 values where 500 are needed/],
    [{ model: 'heavy', measure: garch.returns.map(() => 1) }, /the realized measure is constant/],
    [{ model: 'heavy', measure: garch.returns.map(Math.abs).with(2, 0) }, /measure, row 3: 0 is not positive/],
    [
      { model: 'realized-har-garch', measure: garch.returns.map(Math.abs), presample: 5 },
      /presample of Realized HAR GARCH must be a whole number of at least 21, not 5/,
    ],
    [
      { model: 'har', lags: [5, 2] },
      /HAR lag 2 \(the lags must increase\) must be a whole number from 6 to 260, not 2/,
    ],
    [{ model: 'har', lags: [] }, /at least one lag/],
    [{ order: { p: 1, q: 0 } }, /the order q must be/],
    [{ order: { p: 1.5, q: 1 } }, /the order p must be/],
    [{ link: 'log' }, /garch has no option "link"/],
    [{ mean: 'linear' }, /unknown mean "linear"/],
    [{ initialVariance: -1 }, /initial variance must be sample, estimate or a positive number, not -1/],
    [{ model: 't-gas', twoStep: true }, /cannot be left to a second step/],
    [{ model: 'gas-1f' }, /models VaR and ES, not a variance/],
  ])('refuses bad input, case %#', (options, message) => {
    expect(() => fit({ model: 'garch', returns: garch.returns, ...options } as never)).toThrow(message);
  });

  test.each(['garch', 'egarch'])(
    'in two steps, %s keeps its Gaussian variance path and reports the likelihood of the final parameters',
    (model) => {
      const data = sample(model, 400, { distribution: 't' });
      const [first, both] = ['normal', 't'].map((distribution) => fit({ model, distribution, ...data, twoStep: true }));
      const final = filter({ model, distribution: 't', ...data, parameters: both.parameters });
      expectClose(final.variance, filter({ model, ...data, parameters: first.parameters }).variance);
      expectClose([both.logLikelihood, both.partialLogLikelihood], [final.logLikelihood, final.logLikelihood]);
      expect([both.converged, Object.keys(both.standardErrors.robust)]).toEqual([true, Object.keys(both.parameters)]);
      expect(both.logLikelihood).toBeGreaterThan(first.logLikelihood);
    },
  );

  test('HAR has the likelihood and classical errors of its regression', () => {
    const data = sample('log-har', 222);
    const { parameters, standardErrors, logLikelihood, aic, n } = fit({ model: 'log-har', lags: [1], ...data });
    const logs = (data.measure as Float64Array).map(Math.log);
    const residuals = logs.subarray(1).map((value, t) => value - parameters.omega - parameters.gammaLag1 * logs[t]);
    const sigma = Math.sqrt(mean(residuals.map((value) => value * value)));
    expectClose(
      [parameters.sigmaU, logLikelihood, aic],
      [sigma, -0.5 * n * (Math.log(2 * Math.PI * sigma ** 2) + 1), 6 - 2 * logLikelihood],
    );
    expectClose(
      standardErrors.hessian.gammaLag1,
      (sigma * Math.sqrt(n / (n - 2))) / (standardDeviation(logs.subarray(0, -1)) * Math.sqrt(n - 1)),
    );
    expectClose(
      [parameters.mu, standardErrors.hessian.sigmaU],
      [mean(data.returns.subarray(1)), sigma / Math.sqrt(2 * n)],
      1e-6,
    );
    // With normal errors of constant variance the robust errors estimate the same thing.
    expectClose(
      [standardErrors.robust.sigmaU, standardErrors.robust.gammaLag1],
      [standardErrors.hessian.sigmaU as number, standardErrors.hessian.gammaLag1 as number],
      0.25,
    );
    expectClose(filter({ model: 'log-har', lags: [1], ...data, parameters }).measurementErrors, residuals, 0, 1e-12);
  });

  test('BIC picks the ARMA order that made the data', () => {
    const returns = (mean: object) =>
      sample('garch', 1000, { parameters: { mu: 0.1, omega: 1, alpha: 0, beta: 0, ...mean } }).returns;
    expect([{}, { ma: 0.6 }, { ar: 0.3, ar2: -0.4 }].map((mean) => selectMean(returns(mean)))).toEqual([
      'constant',
      { ar: 0, ma: 1 },
      { ar: 2, ma: 0 },
    ]);
    const { parameters, mean: chosen } = fit({
      model: 'garch',
      order: { p: 0, q: 1 },
      returns: returns({ ar: 0.5 }),
      mean: 'arma',
    });
    expect(chosen).toEqual({ ar: 1, ma: 0 });
    expectClose(parameters.ar, 0.5, 0, 4 * Math.sqrt(0.75 / 1000));
  });

  test('the LR test is twice the gain, against χ², and refuses fits that are not nested', () => {
    const [restricted, unrestricted] = (['zero', { ar: 1, ma: 0 }] as const).map((mean) =>
      fit({ model: 'garch', ...garch, mean }),
    );
    const gain = unrestricted.logLikelihood - restricted.logLikelihood;
    expectClose(Object.values(likelihoodRatioTest({ restricted, unrestricted })), [2 * gain, Math.exp(-gain), 2]);
    expect(() => likelihoodRatioTest({ restricted, unrestricted: restricted })).toThrow(/more parameters/);
    expect(() => likelihoodRatioTest({ restricted: { ...restricted, n: 9 }, unrestricted })).toThrow(
      /cover 9 and 500 days/,
    );
    expect(() => likelihoodRatioTest({ restricted: { ...restricted, logLikelihood: 0 }, unrestricted })).toThrow(
      /not nested/,
    );
  });
});

describe('theory', () => {
  test('GARCH(1,1) has Bollerslev’s (1986) variance and kurtosis, where they exist', () => {
    const moments = (parameters: object, distribution?: string) =>
      theory({ model: 'garch', distribution, parameters: { omega: 0.2, alpha: 0.1, beta: 0.8, ...parameters } })
        .moments;
    expectClose(Object.values(moments({})), [2, (3 * (1 - 0.81)) / (1 - 0.81 - 0.02)]);
    expect(
      [moments({ alpha: 0.7, beta: 0.2 }), moments({ shape: 4 }, 't'), moments({ beta: 0.9 })].map(Object.keys),
    ).toEqual([['variance'], ['variance'], []]);
  });
  test('Realized GARCH without leverage is lognormal, with Jiang’s news impact curve', () => {
    const parameters = { omega: 0.2, beta: 0.5, gamma: 0.4, xi: -0.25, phi: 1, tau1: 0, tau2: 0, sigmaU: 0.5 };
    const implied = theory({ model: 'realized-garch', parameters });
    const spread = 0.04 / 0.19;
    expectClose(
      Object.values(implied.moments),
      [Math.exp(1 + spread / 2), 3 * Math.exp(spread), 1, spread, 0.75, spread + 0.25],
      1e-8,
    );
    expectClose(implied.autocorrelations(2).state, [1, 0.9, 0.81]);
    expectClose(implied.autocorrelations(1).logMeasure, [1, (0.9 * spread + 0.4 * 0.25) / (spread + 0.25)]);
    expectClose(
      theory({ model: 'realized-garch', parameters: { ...parameters, tau1: -0.1, tau2: 0.2 } }).newsImpact(-2),
      0.4 * (0.2 + 0.6),
    );
    expect(theory({ model: 'realized-garch', parameters: { ...parameters, beta: 0.7 } }).autocorrelations(2)).toEqual(
      {},
    );
    expect(
      theory({ model: 'realized-garch', distribution: 't', parameters: { ...parameters, tau2: 0.1, shape: 8 } }).moments
        .variance,
    ).toBeUndefined();
  });
});

describe('several peaks', () => {
  test('APARCH among cusps reaches the same peak in any units', () => {
    const returns = samplerFor(referenceToolkit.subjects.aparch)(1000, new RandomStream('law', 63662)).returns;
    const [percent, decimal] = [1, 0.01].map((unit) => fit({ model: 'aparch', returns: returns.map((r) => unit * r) }));
    expect(percent.parameters.delta).toBeLessThan(1);
    expectClose(100 * decimal.parameters.mu, percent.parameters.mu, 1e-6);
  });

  test.each(['garch', 'gjr-garch'])('%s on a slowly drifting variance is fitted no worse than its truth', (model) => {
    const parameters = { mu: 0.05, omega: 0.001438537024, alpha: 0.005991368778, beta: 0.992570094198 };
    const sample = { parameters, distribution: 'normal', days: 400, initialVariance: 4, seed: 16944 };
    const { returns } = simulated(referenceToolkit.subjects.garch, sample);
    expect(fit({ model, returns }).logLikelihood).toBeGreaterThan(
      filter({ model: 'garch', parameters, returns }).logLikelihood,
    );
  });

  test('FIGARCH with a high d and a low β is fitted no worse than its truth', () => {
    const parameters = { mu: 0.05, omega: 0.0316, phi: 0.0257, d: 0.924, beta: 0.091 };
    for (let seed = 1; seed <= 10; seed++) {
      const { returns } = simulated(referenceToolkit.subjects.figarch, {
        parameters,
        distribution: 'normal',
        days: 400,
        initialVariance: 1,
        seed,
      });
      expect(fit({ model: 'figarch', returns }).logLikelihood).toBeGreaterThan(
        filter({ model: 'figarch', parameters, returns }).logLikelihood,
      );
    }
  });
});
