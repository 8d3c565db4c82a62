/** Numerical methods, step by step: a method that still converges may have lost its speed. */
import { describe, expect, test } from 'vitest';
import { continueArma, isStable, largestInverseRoot } from '../../../models/numerics/arma.js';
import { minimizeScalar, solveIncreasing } from '../../../models/numerics/calculus.js';
import { choleskyFactor } from '../../../models/numerics/cholesky.js';
import { leastSquares } from '../../../models/numerics/least-squares.js';
import { invertPositiveDefinite, quadraticForm, squareMatrix } from '../../../models/numerics/matrices.js';
import { nelderMead } from '../../../models/numerics/nelder-mead.js';
import { quantileRegression } from '../../../models/numerics/quantile-regression.js';
import { RandomStream } from '../../../models/numerics/random-stream.js';
import * as special from '../../../models/numerics/special.js';
import { empiricalTail, median } from '../../../models/numerics/statistics.js';
import { columns, tabulate } from '../../../models/numerics/vectors.js';
import { kernelBandwidth, realizedKernel } from '../../../models/realized/measures.js';
import { previousTickReturns, sessionMeasures } from '../../../models/realized/sampling.js';
import { expectClose } from '../../support/helpers.js';

const vector = (...values: number[]) => new Float64Array(values);

describe('Nelder-Mead in three dimensions, with Gao and Han’s coefficients', () => {
  /** The origin has value 0 and the unit vectors 1, 2 and 3; later points take the scripted values. */
  function run(script: number[], settings = {}, values = [1, 2, 3]) {
    const visits: number[][] = [];
    const options = { step: 1, tolerance: 0, maxEvaluations: 4, ...settings };
    const found = nelderMead(
      (point) => [...values, ...script][visits.push([...point]) - 1] ?? 9,
      { point: vector(0, 0, 0), value: 0 },
      options,
    );
    return { ...found, probes: visits.slice(3).flat() };
  }
  /** From the centroid of the best three, away from the worst. */
  const along = (reach: number) => [(1 + reach) / 3, (1 + reach) / 3, -reach];
  const shrunk = [2 / 3, 0, 0, 0, 2 / 3, 0, 0, 0, 2 / 3];

  test.each([
    ['reflects', [1.5], along(1), [0, 0, 0]],
    ['reflects on a tie with the best', [0], along(1), [0, 0, 0]],
    ['expands', [-1, -2], [...along(1), ...along(5 / 3)], along(5 / 3)],
    ['keeps the reflection if expanding is no better', [-1, -1], [...along(1), ...along(5 / 3)], along(1)],
    ['contracts outside', [2, -1], [...along(1), ...along(7 / 12)], along(7 / 12)],
    ['contracts inside', [3, -1], [...along(1), ...along(-7 / 12)], along(-7 / 12)],
    ['shrinks after an outside contraction', [2.5, 2.7], [...along(1), ...along(7 / 12), ...shrunk], [0, 0, 0]],
    ['shrinks after an inside contraction', [5, 4], [...along(1), ...along(-7 / 12), ...shrunk], [0, 0, 0]],
  ])('%s', (_, script, probes, best) => {
    const found = run(script);
    expectClose([...found.probes, ...found.point], [...probes, ...best], 0, 1e-15);
  });
  test('stops when the values are level, or the simplex is a thousandth of its size', () => {
    expect([3, 2.9].map((tolerance) => run([1.5], { tolerance }).probes.length)).toEqual([0, 3]);
    // Each round of five evaluations shrinks by ⅔, and (⅔)¹⁸ is the first power below 0.001.
    expect(run([], { step: -4, maxEvaluations: 999 }).probes).toHaveLength(3 * 5 * 18);
    expectClose(run([0.5], {}, [3, 3, 3]).probes, along(1));
  });
});

test('Newton steps are capped at 1 + |x|, and give way to bisection outside the bracket', () => {
  const visits = (root: number, slope: number, guess: number) => {
    const seen: number[] = [];
    expectClose(
      solveIncreasing(
        (x) => (seen.push(x), x - root),
        () => slope,
        guess,
      ),
      root,
      1e-12,
    );
    return seen;
  };
  expect([visits(10, 1, 0), visits(-10, 1, 0), visits(0.5, 0.5, 0), visits(0.5, 0.5, 1)]).toEqual([
    [0, 1, 3, 7, 10],
    [0, -1, -3, -7, -10],
    [0, 1, 0.5],
    [1, 0, 0.5],
  ]);
  // The gap halves at each step, down to 1e-13 × 1,001.
  expect(visits(1000, 2, 999)).toHaveLength(34);
});

test('golden section starts between the best grid point’s neighbours, and gains the golden ratio a step', () => {
  const seen: number[] = [];
  expectClose(
    minimizeScalar((x) => (seen.push(x), Math.abs(x - 7)), 2, 18, 5),
    7,
    0,
    2e-8,
  );
  const ratio = (Math.sqrt(5) - 1) / 2;
  expectClose(seen.slice(0, 7), [2, 6, 10, 14, 18, 2 + 8 * ratio, 10 - 8 * ratio]);
  expectClose(seen.length, 6 + Math.log(2e-9) / Math.log(ratio), 0, 2);
});

describe('samplers, on scripted uniforms and normals', () => {
  const scripted = (uniforms: number[], normals?: number[]) =>
    Object.assign(
      new RandomStream(),
      { uniform: () => uniforms.shift() },
      normals && { normal: () => normals.shift() },
    );

  test('the polar method rejects the rim, and gives both normals of a pair', () => {
    const stream = scripted([1, 0.5, 0.65, 0.7, 0.75, 0.5]);
    const scale = Math.sqrt(-2 * Math.log(0.25)) / 0.5;
    expectClose([stream.normal(), stream.normal(), stream.normal()], [0.3 * scale, 0.4 * scale, 0.5 * scale]);
  });
  test('Marsaglia and Tsang accept just below their bound, and boost a shape below 1', () => {
    // At shape 13/3 the centre is 4, and a normal of 3 gives the cube 27/8.
    const bound = Math.exp(4.5 + 4 * (1 - 3.375 + Math.log(3.375)));
    expectClose(
      [0.999, 1.001].map((share) => scripted([share * bound, 0.5], [-7, 3, 0]).gamma(13 / 3)),
      [13.5, 4],
    );
    expectClose([scripted([0.5, 0.3], [0]).gamma(0.5), scripted([0.5, 0.3], [0]).gamma(1)], [0.09 * (7 / 6), 2 / 3]);
  });
});

test('special functions at their ends', () => {
  expect([special.upperGamma(2, 0), special.upperGamma(2, -1), special.upperGamma(2, Infinity)]).toEqual([1, 1, 0]);
  expect([0, 1].map(special.normalQuantile)).toEqual([-Infinity, Infinity]);
  for (const probability of [1e-300, 1e-15, 1e-12])
    expectClose(special.normalCdf(special.normalQuantile(probability)), probability, 1e-11);
  // Q(2, x) = (1 + x) e⁻ˣ; with one degree of freedom t is Cauchy; Beta(2, 1) has the CDF x².
  expectClose(
    [0.01, 3, 40].map((x) => special.upperGamma(2, x)),
    [0.01, 3, 40].map((x) => (1 + x) * Math.exp(-x)),
  );
  expectClose(
    [-50, -0.01, 2].map((t) => special.studentCdf(t, 1)),
    [-50, -0.01, 2].map((t) => 0.5 + Math.atan(t) / Math.PI),
  );
  expectClose(
    [
      special.betaQuantile(0.25, 2, 1),
      special.twoSidedNormalPValue(-1.959963984540054),
      special.binomialCdf(1, 3, 0.5),
    ],
    [0.5, 0.05, 0.5],
    1e-7,
  );
});

test('linear algebra at the edge of singularity', () => {
  expect([vector(0), vector(Infinity)].map((matrix) => choleskyFactor(matrix, 1))).toEqual([undefined, undefined]);
  expect(choleskyFactor(vector(1, 2, 2, 5), 2, 3)).toEqual(vector(2, 0, 1, Math.sqrt(19)));
  const invertible = (gap: number) =>
    invertPositiveDefinite(squareMatrix(vector(1, 1 - gap, 0, 1 - gap, 1, 0, 0, 0, 1))) !== undefined;
  expect([1e-10, 1e-13, -0.1].map(invertible)).toEqual([true, false, false]);
  expect(quadraticForm(squareMatrix(vector(1, 2, 2, 5)), [1, -2])).toBe(13);
  const [ones, near] = [vector(1, 1, 1), vector(1, 1 + 1e-5, 1 + 3e-5)];
  expectClose(
    leastSquares(
      near.map((value) => 2 + 3 * value),
      [ones, near],
    )?.coefficients,
    [2, 3],
    1e-8,
  );
  expect(leastSquares(near, [ones, ones])).toBeUndefined();
  expect(columns(2, 3).map(({ length, buffer }) => [length, buffer.byteLength])).toEqual([
    [3, 48],
    [3, 48],
  ]);
});

test('unit roots are not stable, and lags before the data take the padding', () => {
  expect([[1], [-1], [0.5, 0.5], [1.2, -0.5], [NaN]].map(isStable)).toEqual([false, false, false, true, false]);
  expect([[], [0, 0], [-0.5, 0], [0.5, NaN]].map(largestInverseRoot)).toEqual([0, 0, 0.5, NaN]);
  const history = { values: vector(2), noise: vector(4), padding: 8 };
  expect(
    continueArma({ intercept: 1, autoregressive: [0.5, 0.25], movingAverage: [9, 0.5, 0.25] }, history, 3),
  ).toEqual(vector(6, 5.5, 5.25));
});

test('sample quantiles count ties, and a flat regression quantile takes the weights', () => {
  expect([empiricalTail([1, 2, 2, 5], 0.4), median([3, 1, 2, 9])]).toEqual([
    { valueAtRisk: 2, expectedShortfall: 5 / 3 },
    2.5,
  ]);
  const flat = quantileRegression(vector(1, 1, 1, 1), vector(4, 1, 3, 2));
  expect([flat(0.5), flat(0.6), flat(0.5, vector(9, 1, 1, 1))]).toEqual(
    [
      [2, 3],
      [3, 2],
      [4, 0],
    ].map(([intercept, pivot]) => ({ intercept, slope: 0, pivot })),
  );
});

test('realized measures of short or sparse sessions', () => {
  // One move in 390 ticks: RV over twice the number of changes is half the integrated variance.
  expect(kernelBandwidth(tabulate(390, (tick) => Number(tick === 7)))).toBe(
    Math.ceil(3.5134 * 0.5 ** 0.4 * 390 ** 0.6),
  );
  expect([kernelBandwidth(vector(1, 2, 3)), kernelBandwidth(vector(0, 0)), realizedKernel(vector(1, 2), 1)]).toEqual([
    2, 0, 6,
  ]);
  const prices = { times: vector(25, 30, 31, 52), logPrices: vector(0, 1, 3, 7) };
  expect(previousTickReturns(prices, { start: 10, every: 10 })).toEqual(vector(1, 2, 0, 4));
  expect(previousTickReturns({ times: vector(20), logPrices: vector(5) }, { start: 10, every: 10 })).toEqual(vector(0));
  expectClose(Object.values(sessionMeasures(prices, { start: 10, every: 10 }, 1 / 3)).slice(2), [
    (4 * Math.PI) / 3,
    5,
    -2,
    -1,
    4,
  ]);
});
