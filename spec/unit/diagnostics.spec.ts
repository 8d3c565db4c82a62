/** The residual diagnostics against their definitions, written with sums alone. */
import { expect, test } from 'vitest';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { sum } from '../../models/numerics/statistics.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { archLm, cramerVonMisesSurvival, nyblom, signBias } from '../../validation/statistics/diagnostics/residuals.js';
import { expectClose } from '../support/helpers.js';

const DAYS = 200;
const stream = new RandomStream('diagnostics');
const [z, other] = [0, 1].map(() => tabulate(DAYS, () => stream.normal()));
const moment = (x, y) => sum(x.map((value, t) => value * y[t])) - (sum(x) * sum(y)) / x.length;

test('ARCH-LM on one lag is n times the squared correlation of successive squares (Engle 1982)', () => {
  const [today, yesterday] = [z.slice(1), z.slice(0, -1)].map((values) => values.map((value) => value ** 2));
  const squared = moment(today, yesterday) ** 2 / (moment(today, today) * moment(yesterday, yesterday));
  expectClose(archLm(z, 1).statistic, (DAYS - 1) * squared);
});

test('the sign bias regression is one line through the falls and another through the rises (Engle and Ng 1993)', () => {
  const shocks = z.map((value, t) => (t === 7 ? 0 : value * (2 + Math.sin(t))));
  const squares = z.slice(1).map((value) => value ** 2);
  const [falls, rises] = [true, false].map((fell) => {
    const [x, y] = [shocks.slice(0, -1), squares].map((values) => values.filter((_, t) => shocks[t] < 0 === fell));
    const [slope, center] = [moment(x, y) / moment(x, x), sum(x) / x.length];
    return {
      slope,
      spread: moment(x, x),
      left: moment(y, y) - slope * moment(x, y),
      intercept: sum(y) / y.length - slope * center,
      interceptVariance: 1 / x.length + center ** 2 / moment(x, x),
    };
  });
  const noise = (falls.left + rises.left) / (DAYS - 1 - 4);
  const { statistic, sign, negativeSize, positiveSize } = signBias(z, shocks);
  expectClose(
    [statistic, sign, negativeSize, positiveSize],
    [
      (moment(squares, squares) - falls.left - rises.left) / noise,
      (falls.intercept - rises.intercept) / Math.sqrt(noise * (falls.interceptVariance + rises.interceptVariance)),
      ...[falls, rises].map(({ slope, spread }) => slope * Math.sqrt(spread / noise)),
    ],
  );
  expect(signBias(z, z.map(Math.abs))).toEqual({ unavailable: 'its regressors are collinear' });
});

test('the Cramér-von Mises tail has the points of Anderson and Darling (1952), and its closed form in two dimensions', () => {
  const tails = [0.3473, 0.46136, 0.74346].map((point) => cramerVonMisesSurvival(point, 1));
  expectClose(tails, [0.1, 0.05, 0.01], 1e-4);
  // A sum of exponentials with rates (jπ)²/2.
  for (const point of [0.05, 0.3, 0.75, 2, 7.9, 8.5, 16.3]) {
    const terms = tabulate(50, (j) => 2 * (-1) ** j * Math.exp((-(((j + 1) * Math.PI) ** 2) * point) / 2));
    expectClose(cramerVonMisesSurvival(point, 2), sum(terms), 0, 1e-8);
  }
});

test('Nyblom’s joint statistic is the sum of the single ones of orthogonal scores, however they are mixed', () => {
  const single = (scores) =>
    sum(scores.map((_, t) => (sum(scores.slice(0, t + 1)) - ((t + 1) * sum(scores)) / DAYS) ** 2)) /
    (DAYS * moment(scores, scores));
  const orthogonal = other.map((value, t) => value - (z[t] * moment(z, other)) / moment(z, z));
  const mixed = z.map((value, t) => 3 * value + orthogonal[t]);
  const { statistic, pValue, byParameter } = nyblom({ a: z, b: mixed });
  expectClose(
    [statistic, byParameter.a.statistic, byParameter.b.statistic],
    [single(z) + single(orthogonal), single(z), single(mixed)],
  );
  expectClose(
    [pValue, byParameter.a.pValue],
    [cramerVonMisesSurvival(statistic, 2), cramerVonMisesSurvival(single(z), 1)],
  );
});
