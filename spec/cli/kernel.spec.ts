import { expect, test } from 'vitest';
import { fitTailRisk, simulate } from '../../library/index.js';
import { crossProducts } from '../../models/numerics/cross-products.js';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { sliceSeries } from '../../models/series.js';
import { emptyPaths } from '../../models/tail-risk/filter-tail.js';
import { expectClose } from '../support/helpers.js';

// The kernel exists only in the built code, and the source runs without it.
const built = (path) => import(/* @vite-ignore */ new URL(`../../dist/${path}.js`, import.meta.url).href);
const { returns, measure } = simulate({ model: 'realized-garch', days: 3001 });

test.each([
  ['gasOneFactor', false],
  ['hybrid', true],
])('the SIMD loss of %s is the plain one', async (name, realized) => {
  const model = (await built('models/tail-risk/one-factor'))[name]({ realized });
  const recursion = model.recursion({
    series: { returns, measure },
    level: 0.05,
    initial: { valueAtRisk: -1.6, expectedShortfall: -2 },
  });
  const [screen, stream] = [recursion.screen, new RandomStream('kernel')];
  for (let draw = 0; draw < 100; draw++) {
    const pair = [0, 1].map(() => recursion.parametersAt(tabulate(model.names.length, () => stream.uniform())));
    expectClose(
      screen(pair),
      pair.map((parameters) => recursion.loss(parameters)),
      1e-10,
    );
  }
});

test.each([
  ['one-factor', 'hybrid'],
  ['two-factor', 'gasTwoFactor'],
])('the %s kernel gives the plain loss to the last bit, while other series share its memory', async (file, name) => {
  const model = (await built(`models/tail-risk/${file}`))[name]({ realized: true });
  const stream = new RandomStream('exact kernel');
  const initial = { valueAtRisk: -1.6, expectedShortfall: -2 };
  // The longest makes the memory grow. The plain loop runs whenever the paths are wanted.
  const recursions = [15, 16, 17, 320, 3001].map((days) => ({
    ...model.recursion({ series: sliceSeries({ returns, measure }, 0, days), level: 0.05, initial }),
    paths: emptyPaths(days),
  }));
  const finite = new Set();
  for (let draw = 0; draw < 200; draw++) {
    for (const { loss, parametersAt, paths } of recursions) {
      const parameters = parametersAt(tabulate(model.names.length, () => 1.6 * stream.uniform() - 0.3));
      if (draw % 50 === 0) parameters.beta = 3;
      expect(loss(parameters)).toBe(loss(parameters, paths));
      finite.add(Number.isFinite(loss(parameters)));
    }
  }
  expect(finite.size).toBe(2);
});

test.each(['hybrid', 'gas-2f'])('a fit of %s is the same with the kernel and without', async (model) => {
  const options = { model, level: 0.025, returns, measure, draws: 501, keep: 2 };
  expect((await built('library/index')).fitTailRisk(options)).toEqual(fitTailRisk(options));
});

test('the SIMD cross products are the plain ones to the last bit, for any count of columns and days', async () => {
  const simd = await built('models/numerics/cross-products');
  const stream = new RandomStream('cross products');
  // Long samples come first, so that a short one meets what they left in the kernel's memory.
  for (const days of [30_001, 2000, 7, 2, 1, 0]) {
    for (const count of [5, 4, 3, 2, 1, 0]) {
      const table = Array.from({ length: count }, () => tabulate(days, () => stream.normal()));
      expect(simd.crossProducts(table)).toEqual(crossProducts(table));
    }
  }
});
