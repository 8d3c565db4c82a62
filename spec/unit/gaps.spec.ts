import { expect, test } from 'vitest';
import { explainGaps } from '../../validation/papers/lazar-xue-2020/gaps.js';

const cell = (label: string, losses: number[], rest = {}) => ({
  ...{ label, index: 'S&P', level: '1%', published: 1 },
  losses: new Float64Array(losses),
  ...rest,
});
const row = (label: string, neverRefitted: number) => Array(12).fill(cell(label, [1.04], { neverRefitted }));
const verdictOf = (cells, refitsAsPaper = true) => explainGaps(cells, refitsAsPaper).findings[0].leaning;

test('a row counts as never refitted if that halves its gap, on all four indices and the paper’s schedule', () => {
  const [fixed, rolling] = [row('A', 1.01), row('B', 1.03)];
  expect([verdictOf(fixed), verdictOf(rolling), verdictOf(fixed.slice(9)), verdictOf(fixed, false)]).toEqual([
    'against',
    'for',
    undefined,
    undefined,
  ]);
  expect(explainGaps([...fixed, ...rolling], true).findings[0].reason).toMatch(/for A \(0.010 against 0.040\)\.$/);
});

test('a far cell is closed only by what brings it near', () => {
  const cells = [
    cell('near', [1.04]),
    cell('fixed', [1.2], { neverRefitted: 1.02, otherSeeds: [1.3] }),
    cell('seed', [0.8], { neverRefitted: 1.2, otherSeeds: [1.3, 0.97] }),
    cell('outlier', [2, 9]),
    cell('open', [0.8], { neverRefitted: 0.9, otherSeeds: [0.9] }),
  ];
  const { rows } = explainGaps(cells, true).exhibits?.[1] as never as { rows: string[][] };
  expect(rows.map((each) => `${each[0]}: ${each.at(-1)}`)).toEqual([
    'fixed: no refit',
    'seed: the search’s seed',
    'outlier: one day',
    'open: none of these',
  ]);
});
