import { expect, test } from 'vitest';
import { absoluteMean, expectation, negativeSquareMean } from '../../models/distributions/distribution.js';
import { distribution } from '../../models/distributions/families.js';
import { expectClose, reference, RUGARCH_IDS } from '../support/helpers.js';

const { hansenSkewT } = reference('arch');
const peers = [
  ...reference('rugarch-distributions').distributions.map((each) => ({ ...each, id: RUGARCH_IDS[each.name] })),
  { ...hansenSkewT, id: 'skew-t', skew: hansenSkewT.lambda, shape: hansenSkewT.nu },
];

test.each(peers)('$id agrees with rugarch or arch to 1e-6', ({ id, skew, shape, x, p, density, cdf, quantile }) => {
  const ours = distribution(id, { skew, shape });
  expectClose(x.map(ours.density), density, 1e-6);
  expectClose(x.map(ours.cdf), cdf, 0, 1e-6);
  expectClose(p.map(ours.quantile), quantile, 0, 1e-6);
});

test('half moments of the normal, and of mirror images', () => {
  expectClose(
    [absoluteMean(distribution('normal')), negativeSquareMean(distribution('t', { shape: 5 }))],
    [Math.sqrt(2 / Math.PI), 0.5],
  );
  for (const id of ['skew-t', 'nig', 'jsu']) {
    const [left, right] = [-0.3, 0.3].map((skew) => negativeSquareMean(distribution(id, { skew, shape: 6 })));
    expectClose(left + right, 1, 1e-8);
    expect(left).toBeGreaterThan(0.501);
  }
});

test('unknown names and parameters out of range are refused', () => {
  expect(() => distribution('cauchy')).toThrow(/unknown distribution "cauchy"; choose from normal, skew-normal/);
  expect(() => distribution('t')).toThrow(
    /the t distribution needs a finite value for shape; its parameters are shape/,
  );
  expect(() => distribution('t', { shape: 2 })).toThrow(/shape between 2.1 and 200, not 2/);
  expect(() => distribution('nig', { skew: 1, shape: 2 })).toThrow(/skew between -0.95 and 0.95/);
});

test.each([
  ['skew-t', { skew: -0.4, shape: 5 }],
  ['skew-t', { skew: 0.7, shape: 30 }],
  ['fs-skew-t', { skew: 1.6, shape: 7 }],
  ['skew-normal', { skew: 0.5 }],
  ['skew-ged', { skew: 1.4, shape: 1.2 }],
  ['skew-ged', { skew: 0.8, shape: 3 }],
])('the share of variance from falls under %s %j is its integral', (id, parameters) => {
  const shocks = distribution(id, parameters);
  expectClose(
    shocks.negativeSquareMean(),
    expectation(shocks, (z) => (z < 0 ? z * z : 0)),
    1e-8,
  );
});
