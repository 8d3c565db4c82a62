/** The error rates of a study that stops when it is settled, with the truth at the edge of the tolerance. */
import { expect, test } from 'vitest';
import { binomialMass, normalCdf } from '../../models/numerics/special.js';
import { evidenceOf } from '../../validation/engine/inquiry.js';
import { meanOf, shareOf } from '../../validation/engine/monte-carlo/estimators.js';
import { LOOKS, looksWithin, replicationsAt } from '../../validation/engine/monte-carlo/looks.js';
import { study } from '../../validation/engine/monte-carlo/study.js';
import { FAIL_Z, judge } from '../../validation/engine/monte-carlo/verdict.js';

const claim = { id: 'edge', statement: '', source: '' };

test.each([[undefined], [2], [3], [5]])('within the budget %s the shares sum to 1', (budget) => {
  for (const looks of Object.values(LOOKS))
    expect(looksWithin(looks, budget).reduce((total, { share }) => total + share, 0)).toBeCloseTo(1, 12);
});

test('by simulation, a mean at the edge passes no more often than at one look, and does not fail', () => {
  const verdicts = Array.from({ length: 1000 }, (_, seed) => {
    const cells = [{ id: 'cell', replications: 50, replicate: (stream) => ({ x: stream.normal() }) }];
    const conclude = ({ column }) => ({
      findings: [judge({ ...claim, tolerance: { upper: 0 } }, meanOf(column('cell', 'x')))],
    });
    return evidenceOf(study({ seed, profile: 'quick', until: 'settled' }, { id: 'study/edge', cells, conclude }))
      .findings[0].verdict;
  });
  const share = (verdict) => verdicts.filter((each) => each === verdict).length / verdicts.length;
  expect([share('pass') > 0, share('pass') <= 0.025, share('fail')]).toEqual([true, true, 0]);
});

test('exactly, a share at the edge passes and fails no more often than at one look', () => {
  const chances = { pass: 0, fail: 0 };
  // The chance of each count among the runs that are still open.
  let [open, done] = [[1], 0];
  for (const look of LOOKS.quick) {
    const total = replicationsAt(look, 100);
    const next = Array(total + 1).fill(0);
    const masses = Array.from({ length: total - done + 1 }, (_, more) => binomialMass(more, total - done, 0.075));
    open.forEach((chance, count) => masses.forEach((mass, more) => (next[count + more] += chance * mass)));
    open = next.map((chance, count) => {
      if (chance < 1e-14) return 0;
      const measured = shareOf(new Float64Array(total).fill(1, 0, count));
      const { verdict } = judge({ ...claim, tolerance: { upper: 0.075 } }, measured).judgedWith(look.share);
      if (verdict in chances) chances[verdict] += chance;
      return verdict in chances ? 0 : chance;
    });
    done = total;
  }
  expect(chances.pass).toBeLessThan(0.025);
  expect(chances.fail).toBeLessThan(normalCdf(-FAIL_Z));
  expect(Math.min(chances.pass, chances.fail)).toBeGreaterThan(0);
});
