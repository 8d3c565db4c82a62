import { expect, test } from 'vitest';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { backtestData } from '../../validation/statistics/backtests/backtest.js';
import { overallVerdict } from '../../validation/statistics/backtests/overall.js';

test('the overall verdict rejects 5% of right records with an exponential tail, and each part has a share in that', () => {
  const [records, days, level] = [4000, 1000, 0.05];
  const stream = new RandomStream('right records');
  const [valueAtRisk, expectedShortfall] = [-2, -3].map((value) => new Float64Array(days).fill(value));
  const verdicts = Array.from({ length: records }, () => {
    const returns = tabulate(days, () => (stream.uniform() < level ? Math.log(stream.uniform()) - 2 : 0));
    return overallVerdict(backtestData({ level, returns, valueAtRisk, expectedShortfall }));
  });
  const share = (holds) => verdicts.filter(holds).length / records;
  // Four standard errors, of these records and of the 9,999 that give the null distribution.
  const allowed = 4 * Math.sqrt(0.05 * 0.95 * (1 / records + 1 / 9999));
  expect(Math.abs(share(({ rejected }) => rejected) - 0.05)).toBeLessThan(allowed);
  // Each part is due about a third of the 5%.
  for (const part of ['rate', 'clustering', 'depth'])
    expect(share(({ parts }) => parts[part] <= 0.05)).toBeGreaterThan(0.05 / 6);
});
