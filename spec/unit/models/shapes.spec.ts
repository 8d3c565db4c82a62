/** What each distribution says of itself, and its sampler and scores at fixed points. */
import { expect, test } from 'vitest';
import { expectation } from '../../../models/distributions/distribution.js';
import { distribution, distributionFamilies, distributionFamily } from '../../../models/distributions/families.js';
import { integrate } from '../../../models/numerics/calculus.js';
import { sum } from '../../../models/numerics/statistics.js';
import { expectClose } from '../../support/helpers.js';

const startOf = (family) => Object.fromEntries(family.parameters.map(({ name, start }) => [name, start]));
const skewed = (family) => distribution(family.id, { ...startOf(family), skew: 0.6 });

test('names, ranges and traits', () => {
  const described = (family) => {
    const ranges = family.parameters.map(({ name, lower, upper }) => `${lower} ≤ ${name} ≤ ${upper}`);
    const { id, finiteMoments, symmetric, parameters } = skewed(family);
    expect([id, Object.keys(parameters).length, family.at(startOf(family)).symmetric]).toEqual([
      family.id,
      ranges.length,
      true,
    ]);
    return [id, ...ranges, finiteMoments, symmetric ? 'symmetric' : [], family.cusp ? 'cusp' : []].flat().join('; ');
  };
  expect(distributionFamilies.map(described)).toEqual([
    'normal; Infinity; symmetric',
    'skew-normal; 0.2 ≤ skew ≤ 5; Infinity',
    't; 2.1 ≤ shape ≤ 200; 8; symmetric',
    'skew-t; -0.95 ≤ skew ≤ 0.95; 2.1 ≤ shape ≤ 200; 8',
    'fs-skew-t; 0.2 ≤ skew ≤ 5; 2.1 ≤ shape ≤ 200; 8',
    'ged; 0.5 ≤ shape ≤ 10; Infinity; symmetric; cusp',
    'skew-ged; 0.2 ≤ skew ≤ 5; 0.5 ≤ shape ≤ 10; Infinity; cusp',
    'nig; -0.95 ≤ skew ≤ 0.95; 0.1 ≤ shape ≤ 100; Infinity',
    'jsu; -5 ≤ skew ≤ 5; 0.7 ≤ shape ≤ 30; Infinity',
  ]);
});

test('the centre is at or near the peak, and the partial mean is its integral on both sides', () => {
  for (const family of distributionFamilies) {
    const shocks = skewed(family);
    const { center, density, partialMean, cdf } = shocks;
    if (family.id !== 'nig')
      for (const side of [-0.1, 0.1]) expect(density(center + side)).toBeLessThan(density(center));
    const moment = (z: number) => z * density(z);
    expectClose(
      [partialMean(-1.5), partialMean(1.5), 1 - cdf(1.5)],
      [integrate(moment, -Infinity, -1.5), -integrate(moment, 1.5, Infinity), integrate(density, 1.5, Infinity)],
      1e-8,
    );
    expectClose(
      [expectation(shocks, (z) => z), expectation(shocks, (z) => z * z), expectation(shocks, Math.abs)],
      [0, 1, -2 * partialMean(0)],
      0,
      1e-8,
    );
  }
});

test('scores are the derivatives of the log-density, at a shock of zero too', () => {
  const z = Float64Array.of(-2.5, -0.3, 0, 0.2, 1.9);
  for (const family of distributionFamilies) {
    const { parameters } = skewed(family);
    const [slope, skew, shape] = [0, 1, 2].map(() => z.map(() => 7));
    const logs = (change: object, shift = 0) =>
      z.map((value) => Math.log(family.at({ ...parameters, ...change }).density(value + shift)));
    const difference = (up: Float64Array, down: Float64Array) => up.map((value, t) => (value - down[t]) / 2e-5);
    expectClose(family.score(parameters, z, { slope, byParameter: { skew, shape } }), sum(logs({})));
    expectClose(slope, difference(logs({}, 1e-5), logs({}, -1e-5)), 0, 1e-8);
    for (const [name, value] of Object.entries(parameters))
      expectClose(
        { skew, shape }[name],
        difference(logs({ [name]: value + 1e-5 }), logs({ [name]: value - 1e-5 })),
        0,
        2e-8,
      );
  }
  expect(() => distributionFamily('x')).toThrow('unknown distribution "x"');
});

test('samplers turn given draws into the variates of their formulas', () => {
  const draw = (id: string, parameters: object, uniform: number) =>
    distribution(id, parameters as never).sample({
      normal: () => -1,
      uniform: () => uniform,
      gamma: (shape: number) => 4 * shape,
    } as never);
  expectClose([draw('normal', {}, 0.9), draw('t', { shape: 6 }, 0.9)], [-1, -Math.sqrt(1 / 6)]);
  expectClose(
    [0.49, 0.51].map((uniform) => draw('ged', { shape: 2 }, uniform)),
    [-2, 2],
  );
  // With ξ = 2 the left half has mass 1/5. One standard deviation out, a normal half has 2 Φ(−1) of its mass left.
  const [halves, beyond] = [distribution('skew-normal', { skew: 2 }), 2 * distribution('normal').cdf(-1)];
  expectClose(
    [0.19, 0.21].map((uniform) => halves.cdf(draw('skew-normal', { skew: 2 }, uniform))),
    [0.2 * beyond, 1 - 0.8 * beyond],
  );
  expectClose(distribution('jsu', { skew: 1, shape: 2 }).cdf(draw('jsu', { skew: 1, shape: 2 }, 0)), beyond / 2);
  // At shape 2 a squared normal of 1 gives the roots 2 and ½, the larger with probability ⅓.
  const mixed = (root: number) => 0.6 * Math.SQRT2 * (root - 1) - 0.8 * Math.sqrt(root);
  expectClose(
    [0.33, 0.34].map((uniform) => draw('nig', { skew: 0.6, shape: 2 }, uniform)),
    [mixed(2), mixed(0.5)],
  );
});
