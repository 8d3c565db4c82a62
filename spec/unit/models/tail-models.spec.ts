/** The models of VaR and ES, their search and their standard errors, on a few days. */
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { RandomStream } from '../../../models/numerics/random-stream.js';
import { empiricalTail, mean, standardDeviation } from '../../../models/numerics/statistics.js';
import { tabulate } from '../../../models/numerics/vectors.js';
import { rescaleSeries } from '../../../models/series.js';
import { emptyPaths, filterTail, tailContext } from '../../../models/tail-risk/filter-tail.js';
import { searchTail } from '../../../models/tail-risk/fit-tail.js';
import { fzLoss } from '../../../models/tail-risk/fz-loss.js';
import { gasOneFactor, hybrid } from '../../../models/tail-risk/one-factor.js';
import { caviarAl, garchFz } from '../../../models/tail-risk/scale-models.js';
import { tailStandardErrors } from '../../../models/tail-risk/tail-errors.js';
import { coordinate, historical } from '../../../models/tail-risk/tail-model.js';
import { gasTwoFactor } from '../../../models/tail-risk/two-factor.js';
import { expectClose } from '../../support/helpers.js';

const [level, initial, realized] = [0.1, { valueAtRisk: -2, expectedShortfall: -3 }, { realized: true }];
const models = () => [
  caviarAl(),
  ...[gasOneFactor, hybrid, garchFz, gasTwoFactor].flatMap((build) => [build(), build(realized)]),
];
const series = {
  returns: tabulate(50, (t) => 3 * Math.sin(t * t + 1)),
  measure: tabulate(50, (t) => 2 + Math.cos(t * t)),
};
const POINT = Float64Array.of(0.3, 0.4, 0.2, 0.6, 0.7, 0.8, 0.1, 0.9, 0.35, 0.75);
const recursionOf = (model, data = series) => model.recursion({ series: data, level, initial });

test('each model says what it is', () => {
  const described = (model) =>
    [
      model.kind,
      model.id,
      model.title,
      ...['usesMeasure', 'jumps', 'needsNonZeroReturns'].filter((trait) => model[trait]),
      model.names.join(' '),
      JSON.stringify(model.fixed),
      Object.keys(model.identified({})).join(' '),
    ].join('; ');
  const ROWS = 'omegaVar omegaEs betaVar betaEs aVarVar aVarEs aEsVar aEsEs';
  expect(models().map(described)).toEqual([
    'tail; caviar-al; Asymmetric Laplace CAViaR; beta gamma a b; {"omega":1}; beta gamma·|a| b/a',
    'tail; gas-1f; GAS-1F; jumps; beta gamma a b; {"omega":0}; beta gamma b/a',
    'tail; gas-1f; GAS-1F with a realized measure; usesMeasure; jumps; beta gamma c a b; {"omega":0}; beta gamma c b/a',
    'tail; hybrid; Hybrid; jumps; needsNonZeroReturns; beta gamma delta a b; {"omega":0}; beta gamma delta b/a',
    'tail; hybrid; Hybrid with a realized measure; usesMeasure; jumps; needsNonZeroReturns; beta gamma delta c a b; {"omega":0}; beta gamma delta c b/a',
    'tail; garch-fz; GARCH-FZ; beta gamma a b; {"omega":1}; beta gamma·a² b/a',
    'tail; garch-fz; GARCH-FZ with a realized measure; usesMeasure; beta c a b; {"omega":1}; beta c·a² b/a',
    `tail; gas-2f; GAS-2F; jumps; ${ROWS}; {}; betaVar betaEs`,
    `tail; gas-2f; GAS-2F with a realized measure; usesMeasure; jumps; ${ROWS} cVar cEs; {}; betaVar betaEs cVar cEs`,
  ]);
  expect(historical()).toEqual({
    kind: 'historical',
    id: 'historical',
    title: 'Historical simulation',
    usesMeasure: false,
  });
  const at = { beta: 0.5, gamma: 0.25, a: -2, b: -3 };
  expect([caviarAl(), garchFz(), gasOneFactor()].map((model) => Object.values(model.identified(at)))).toEqual([
    [0.5, 0.5, 1.5],
    [0.5, 1, 1.5],
    [0.5, 0.25, 1.5],
  ]);
  for (const model of models().filter(({ usesMeasure }) => usesMeasure))
    expect(() => recursionOf(model, { returns: series.returns } as never)).toThrow(
      `${model.id} needs a realized measure`,
    );
});

test('the loss is the mean FZ0 of the paths, in any units', () => {
  for (const model of models()) {
    const parameters = recursionOf(model).parametersAt(POINT);
    expect(Object.keys(parameters)).toEqual(model.names);
    const { loss, valueAtRisk, expectedShortfall } = filterTail(model, parameters, series, { level, initial });
    expectClose(
      [loss, recursionOf(model).loss(parameters)],
      Array(2).fill(
        mean(series.returns.map((outcome, t) => fzLoss(outcome, valueAtRisk[t], expectedShortfall[t], level))),
      ),
    );
    for (const unit of [1e-8, 1e8]) {
      const start = { valueAtRisk: -2 * unit, expectedShortfall: -3 * unit };
      const moved = { ...parameters, ...model.rescale(parameters, unit ** 2) };
      const scaled = model.recursion({ series: rescaleSeries(series, unit), level, initial: start });
      expectClose(scaled.loss(moved), loss + Math.log(unit));
      expectClose(Object.values(scaled.parametersAt(POINT)), Object.values(moved), 1e-9);
    }
  }
});

describe('one day, by hand', () => {
  const tomorrow = (model, parameters, outcome: number, violations?: Uint8Array) => {
    const paths = { ...emptyPaths(1), violations };
    const loss = recursionOf(model, { returns: Float64Array.of(outcome), measure: Float64Array.of(4) }).loss(
      parameters,
      paths,
    );
    return [paths.valueAtRisk[1], paths.expectedShortfall[1], loss];
  };
  const oneFactor = { omega: 0.05, beta: 0.5, gamma: 0.1, delta: 0.2, c: 0.3, a: -0.5, b: -0.75 };
  const twoFactor = {
    omegaVar: -0.1,
    omegaEs: -0.2,
    betaVar: 0.9,
    betaEs: 0.8,
    aVarVar: -0.1,
    aVarEs: 0.01,
    aEsVar: -0.2,
    aEsEs: 0.02,
    cVar: -0.05,
    cEs: -0.1,
  };

  test('a return at the VaR is a violation, unless the violations are given', () => {
    const scale = (score: number) => Math.exp(0.05 + 1.5 * Math.LN2 + 0.1 * score);
    expectClose(tomorrow(hybrid(realized), oneFactor, -2).slice(0, 2), [-0.5 * scale(17 / 3), -0.75 * scale(17 / 3)]);
    expectClose(
      [0, 1].map((hit) => tomorrow(hybrid(realized), oneFactor, -2, Uint8Array.of(hit))[0]),
      [-0.5 * scale(-1), -0.5 * scale(17 / 3)],
    );
    expectClose(tomorrow(gasTwoFactor(realized), twoFactor, -2).slice(0, 2), [-2.35, -3.5]);
    expectClose(
      [0, 1].map((hit) => tomorrow(gasTwoFactor(realized), twoFactor, -2, Uint8Array.of(hit))[0]),
      [-1.95, -2.35],
    );
    expectClose(tomorrow(gasOneFactor({ scoreSign: 'printed' }), oneFactor, 0)[0], -Math.exp(0.15));
  });
  test('the scale models', () => {
    const at = { omega: 2, beta: 0.5, gamma: 0.25, c: 0.5, a: -0.5, b: -0.75 };
    expectClose(
      [caviarAl(), garchFz(), garchFz(realized)].map((model) => tomorrow(model, at, -4)[0]),
      [5, Math.sqrt(14), Math.sqrt(12)].map((sigma) => -0.5 * sigma),
    );
  });
  test('ES may equal VaR; otherwise ES < VaR < 0, tomorrow too, or the loss is infinite', () => {
    const loss = (model, parameters) => tomorrow(model, parameters, 1)[2];
    for (const model of [gasOneFactor(), garchFz()]) {
      expectClose(loss(model, { ...oneFactor, b: -0.5 }), Math.LN2);
      for (const change of [{ b: -0.4 }, { a: 0 }, { a: 1 }, { beta: NaN }])
        expect(loss(model, { ...oneFactor, ...change })).toBe(Infinity);
    }
    expect([-2, -3].map((omega) => loss(caviarAl(), { ...oneFactor, gamma: 0, omega }))).toEqual([Infinity, Infinity]);
    const constant = (omegaVar: number, omegaEs: number) => ({
      ...Object.fromEntries(Object.keys(twoFactor).map((name) => [name, 0])),
      omegaVar,
      omegaEs,
    });
    expect(
      [
        [-1, -1],
        [-2, -1],
        [0, -1],
      ].map(([v, e]) => loss(gasTwoFactor(), constant(v, e)) < Infinity),
    ).toEqual([true, false, false]);
    expect(tomorrow(gasTwoFactor(), constant(-2, -1), 1, Uint8Array.of(0))[2]).toBeLessThan(Infinity);
  });
  test('bad input is refused', () => {
    const zeroFirst = { returns: series.returns.with(0, 0) };
    expect(() => tailContext(hybrid(), zeroFirst, level)).toThrow('returns, row 1: Hybrid takes');
    expect(tailContext(gasOneFactor(), zeroFirst, level).initial).toEqual(empiricalTail(zeroFirst.returns, level));
    expect(() => tailContext(gasOneFactor(), { returns: new Float64Array(9) }, level)).toThrow(
      'the 0.1 quantile of the returns is 0',
    );
    expect(() => filterTail(garchFz(), { beta: 1 }, series, { level })).toThrow(
      'GARCH-FZ needs a finite value for gamma',
    );
  });
});

describe('search coordinates', () => {
  const typical = -2 * Math.exp(-0.31);
  const ratio = 1 + 0.1 * Math.exp(0.92);
  const at = (model) => recursionOf(model).parametersAt(POINT);

  test('span the ranges that they state', () => {
    const ends = (map: (unit: number) => number) => [0, 1].map(map);
    expectClose(
      [coordinate.level, coordinate.ratio, coordinate.persistence].flatMap(ends),
      [0.577, 1.284, 1.1, 1.997, 0.593, 0.998],
      0,
      6e-4,
    );
    expectClose([-9, 9].map(coordinate.persistence), [0.9999, 0.9999]);
  });
  test('of a one-factor model are its long-run VaR and elasticities', () => {
    const logOf = (values: Float64Array) => mean(values.map(Math.abs).map(Math.log));
    for (const [model, toReturn, toMeasure] of [
      [gasOneFactor(), 0, 0],
      [gasOneFactor(realized), 0, 0.84],
      [hybrid(), 0.63, 0],
      [hybrid(realized), 0.21, 0.96],
    ] as const) {
      const { beta, gamma, delta = 0, c = 0, a, b } = at(model);
      const resting = a * Math.exp((delta * logOf(series.returns) + 0.5 * c * logOf(series.measure)) / (1 - beta));
      expectClose(
        [resting, b / a, beta, gamma / level, delta / (1 - beta), c / (1 - beta)],
        [typical, ratio, coordinate.persistence(0.2), 0.18, toReturn, toMeasure],
      );
    }
  });
  test('of a scale model are its long-run VaR and the intercept’s share of it', () => {
    for (const [model, power, news] of [
      [caviarAl(), 1, series.returns.map(Math.abs)],
      [garchFz(realized), 2, series.measure],
    ] as const) {
      const { beta, gamma, c, a, b } = at(model);
      const flow = 1 + (gamma ?? c) * mean(news);
      expectClose(
        [a * (flow / (1 - beta)) ** (1 / power), b / a, beta, 1 / flow],
        [typical * Math.exp(0.12), ratio, coordinate.persistence(0.14), 1e-4 + 0.9999 * Math.sin(0.6) ** 2],
      );
    }
  });
  test('of GAS-2F are its long-run VaR and ES, and the ES row’s departures from the VaR row', () => {
    const volatility = mean(series.measure.map(Math.sqrt));
    for (const model of [gasTwoFactor(), gasTwoFactor(realized)]) {
      const { omegaVar, omegaEs, betaVar, betaEs, aVarVar, aVarEs, aEsVar, aEsEs, cVar = 0, cEs = 0 } = at(model);
      const [varFlow, esFlow] = [omegaVar + cVar * volatility, omegaEs + cEs * volatility];
      expectClose(
        [varFlow / (1 - betaVar), esFlow / (1 - betaEs), betaVar, betaEs],
        [typical, typical * ratio, ...[0.2, 0.23].map(coordinate.persistence)],
      );
      expectClose(
        [aVarVar, aVarEs / level, aEsVar - ratio * aVarVar, (aEsEs - ratio * aVarEs) / level],
        [-0.14, 0.16, -0.04, 0.02],
      );
      expectClose([omegaVar / varFlow, omegaEs / esFlow], model.usesMeasure ? [0.615, 0.565] : [1, 1]);
    }
  });
});

describe('the search, on a loss of one coordinate', () => {
  function search(loss: (x: number, calls: number) => number, settings = {}, extras = {}, warm?: number[]) {
    const visits: number[] = [];
    const draws = [0.9, 0.1, 0.5, 0.3, 0.7];
    const model = {
      ...{ id: 'm', title: 'M', names: ['x'], fixed: { omega: 1 }, identified: ({ x }) => ({ twice: 2 * x }) },
      recursion: () => ({ parametersAt: ([x]) => ({ x }), loss: ({ x }) => loss(x, visits.push(x)), ...extras }),
    };
    const options = { level, draws: 5, keep: 2, standardErrors: false, ...settings };
    return {
      ...searchTail(
        model as never,
        series,
        options,
        { uniform: () => draws.shift() } as never,
        warm && new Float64Array(warm),
      ),
      visits,
      draws,
    };
  }
  /** The best draw, 0.9, lies in the shallower valley, and the second best, 0.1, near the deeper one. */
  const valleys = (x: number) => Math.min(10 * (x - 0.9) ** 2, 10 * (x + 0.1) ** 2 - 0.3);

  test('refines each of the best draws, and keeps the best result', () => {
    const { fit, point, visits } = search(valleys);
    expectClose(visits.slice(0, 6), [0.9, 0.1, 0.5, 0.3, 0.7, 1.05]);
    expectClose([point[0], fit.loss], [-0.1, -0.3], 0, 1e-3);
    expect(fit).toEqual({
      ...{ model: 'm', distribution: null, level, n: 50, converged: true, warnings: [], loss: valleys(point[0]) },
      ...{ parameters: { omega: 1, x: point[0] }, identified: { twice: 2 * point[0] } },
      ...{ standardErrors: { robust: {}, hessian: {}, opg: {} }, identifiedStandardErrors: {} },
    });
    expectClose(search(valleys, { keep: 1 }).point, [0.9]);
    expect(search(valleys, { draws: 3 }).draws).toEqual([0.3, 0.7]);
  });
  test('rebuilds its simplex the other way before it believes a minimum', () =>
    expectClose(search(() => 1, { draws: 1, keep: 1 }).visits, [0.9, 1.05, 0.75, 1, 0.8]));
  test('says so if the loss is still falling', () =>
    expect(search((_, calls) => -calls, { draws: 1, keep: 1 }).fit).toMatchObject({
      converged: false,
      warnings: [expect.stringMatching(/still improving/)],
    }));
  test('works out the exact loss only of the draws that the screen lets through', () => {
    const screen = (pair) => pair.map(({ x }) => valleys(x) + (x === 0.1 ? 0.1 : 0));
    expectClose(search(valleys, {}, { screen }).visits.slice(0, 3), [0.9, 0.1, 1.05]);
    const close = (pair) => pair.map(() => 1 + 5e-7);
    expect(search(() => 1, {}, { screen: close }).visits.slice(0, 5)).toEqual([0.9, 0.1, 0.5, 0.3, 0.7]);
  });
  test('starts from a warm point while that is admissible, with one short round', () => {
    expect(search(() => 1, {}, {}, [0.2])).toMatchObject({ visits: [0.2, 0.25], fit: { converged: false } });
    expect(search((x) => (x > 2 ? Infinity : 1), {}, {}, [3]).visits.slice(0, 2)).toEqual([3, 0.9]);
  });
  test.each([
    [{}, 'none of 5 random draws gives M a finite loss'],
    [{ draws: 0 }, /^the number of draws must/],
    [{ keep: 6 }, /^the number of draws to keep must/],
    [{ level: 0.08 }, 'M at level 0.08 needs at least 63 rows of returns, and there are 50'],
    [{ level: 0 }, 'level is the tail probability'],
  ])('refuses %o', (settings, message) => expect(() => search(() => Infinity, settings)).toThrow(message));
  test('refuses constant returns, and warns of a singular curvature', () => {
    const options = { level, draws: 2, keep: 1 };
    expect(() =>
      searchTail(garchFz(), { returns: new Float64Array(50).fill(-1) }, options, new RandomStream()),
    ).toThrow(/^the return is constant/);
    const { fit } = searchTail(
      garchFz(realized),
      { ...series, measure: new Float64Array(50).fill(1) },
      options,
      new RandomStream(),
    );
    expect([fit.warnings.at(-1), fit.standardErrors.robust.c, fit.identifiedStandardErrors.beta]).toEqual([
      expect.stringMatching(/singular/),
      null,
      null,
    ]);
  });
});

test('standard errors are Patton, Ziegel and Chen’s sandwich, here for v = a and e = a + ω s', () => {
  const { returns, measure: sizes } = series;
  const loss = ({ a, omega }, paths) => {
    paths.valueAtRisk.fill(a);
    paths.expectedShortfall.set(sizes.map((size) => a + omega * size));
  };
  const model = { names: ['a', 'omega'], identified: ({ a, omega }) => ({ total: a + 2 * omega }) };
  const [a, omega] = [returns.toSorted()[9], -0.3];
  const band = standardDeviation(returns) / Math.cbrt(50);
  const [outer, curvature] = [Matrix.zeros(2, 2), Matrix.zeros(2, 2)];
  const square = (...row: number[]) => Matrix.columnVector(row).mmul(Matrix.rowVector(row));
  returns.forEach((outcome, t) => {
    const [shortfall, step] = [a + omega * sizes[t], 1e-7];
    const slope = (v: number, e: number) =>
      (fzLoss(outcome, a + v, shortfall + e, level) - fzLoss(outcome, a, shortfall, level)) / step;
    outer.add(square(slope(step, step), slope(0, step * sizes[t])));
    curvature.add(square(1, sizes[t]).div(shortfall ** 2));
    if (Math.abs(outcome - a) < band) curvature.add(square(1, 0).div(-2 * band * level * shortfall));
  });
  const [[first, between], [, second]] = inverse(curvature).mmul(outer).mmul(inverse(curvature)).to2DArray();
  const errors = tailStandardErrors(model as never, { loss } as never, { series, level, initial }, { a, omega });
  expectClose(
    [errors.parameters.a, errors.parameters.omega, errors.identified.total],
    [first, second, first + 4 * between + 4 * second].map(Math.sqrt),
    1e-5,
  );
});
