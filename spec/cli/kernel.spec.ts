import { expect, test } from 'vitest';
import { fitTailRisk, simulate } from '../../library/index.js';
import { crossProducts } from '../../models/numerics/cross-products.js';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { tabulate } from '../../models/numerics/vectors.js';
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
  const [screen, stream] = [recursion.screen(), new RandomStream('kernel')];
  for (let draw = 0; draw < 100; draw++) {
    const pair = [0, 1].map(() => recursion.parametersAt(tabulate(model.names.length, () => stream.uniform())));
    expectClose(
      screen(pair),
      pair.map((parameters) => recursion.loss(parameters)),
      1e-10,
    );
  }
});

test('a fit is the same with the kernel and without', async () => {
  const options = { model: 'hybrid', level: 0.025, returns, measure, draws: 501, keep: 2 };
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
