import { test } from 'vitest';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { mean } from '../../models/numerics/statistics.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { resampledMeans } from '../../validation/statistics/comparison/bootstrap.js';
import { pooledShareOf } from '../../validation/engine/monte-carlo/estimators.js';
import { expectClose } from '../support/helpers.js';

test.each(['block', 'stationary'] as const)(
  'the %s bootstrap gives the means of its blocks, laid out day by day',
  (bootstrap) => {
    const [days, blockLength, resamples] = [23, 4, 30];
    const series = [1, 2, 3, 4, 5].map((speed) => tabulate(days, (t) => Math.sin(speed * t * t)));
    const stream = new RandomStream('blocks');
    const samples = Array.from({ length: resamples }, () => {
      const drawn = [];
      while (drawn.length < days) {
        const length =
          bootstrap === 'block' ? blockLength : Math.ceil(Math.log(stream.uniform()) / Math.log(1 - 1 / blockLength));
        const start = stream.index(days);
        for (let step = 0; step < length; step++) drawn.push((start + step) % days);
      }
      return drawn.slice(0, days);
    });
    const means = resampledMeans(series, { bootstrap, blockLength, resamples }, new RandomStream('blocks'));
    series.forEach((values, index) =>
      expectClose(
        means[index],
        samples.map((drawn) => mean(drawn.map((day) => values[day])) - mean(values)),
        0,
        1e-12,
      ),
    );
  },
);

test('pooled indicators have a binomial error only if they always agree', () => {
  const pooled = (...columns) => pooledShareOf(columns.map((column) => new Float64Array(column))).standardError;
  // √(p(1 − p) / n) for the shares 1, 0, 0, 0, and s / √n for 1, 0, ½, ½.
  expectClose(pooled([1, 0, 0, 0], [1, 0, 0, 0]), Math.sqrt(3 / 64));
  expectClose(pooled([1, 0, 1, 0], [1, 0, 0, 1]), Math.sqrt(1 / 24));
});
