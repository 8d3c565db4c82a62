/** The error rates of a study that stops when it is settled, with the truth at the edge of the tolerance. */
import { expect, test } from 'vitest';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { binomialMass, normalCdf } from '../../models/numerics/special.js';
import { evidenceOf } from '../../validation/engine/inquiry.js';
import { meanOf, shareOf } from '../../validation/engine/monte-carlo/estimators.js';
import { looksWithin, ONE_LOOK, replicationsAt } from '../../validation/engine/monte-carlo/looks.js';
import { study } from '../../validation/engine/monte-carlo/study.js';
import { FAIL_Z, judge } from '../../validation/engine/monte-carlo/verdict.js';

const claim = { id: 'edge', statement: '', source: '' };

test.each([[undefined], [2], [3], [5]])('within the budget %s the shares sum to 1', (budget) => {
  for (const profile of ['quick', 'full'])
    expect(looksWithin(profile, budget).reduce((total, { share }) => total + share, 0)).toBeCloseTo(1, 12);
});

test('by simulation, the boundaries spend the planned chance of a false pass, look by look', () => {
  const [looks, runs, stream] = [looksWithin('quick'), 400_000, new RandomStream('looks')];
  const passes = looks.map(() => 0);
  for (let run = 0; run < runs; run++) {
    let [total, done] = [0, 0];
    const passed = looks.findIndex(({ times, passZ }) => {
      total += Math.sqrt(times - done) * stream.normal();
      done = times;
      return total > passZ * Math.sqrt(times);
    });
    if (passed >= 0) passes[passed]++;
  }
  looks.forEach(({ share }, look) => {
    const expected = 0.025 * share * runs;
    expect(Math.abs(passes[look] - expected)).toBeLessThan(4 * Math.sqrt(expected));
  });
});

test('by simulation, a study of a mean at the edge passes as seldom as at one look, and does not fail', () => {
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

test.each([
  [0.075, 100],
  [0.005, 800],
  [0.1, 60],
  [0.5, 50],
])('exactly, a share at the edge %f passes and fails no more often than at one look', (edge, usual) => {
  const chances = { pass: 0, fail: 0 };
  // The chance of each count among the runs that are still open.
  let [open, done] = [[1], 0];
  for (const look of looksWithin('quick')) {
    const total = replicationsAt(look, usual);
    const next = Array(total + 1).fill(0);
    const masses = Array.from({ length: total - done + 1 }, (_, more) => binomialMass(more, total - done, edge));
    open.forEach((chance, count) => chance && masses.forEach((mass, more) => (next[count + more] += chance * mass)));
    open = next.map((chance, count) => {
      if (chance < 1e-14) return 0;
      const measured = shareOf(new Float64Array(total).fill(1, 0, count));
      const { verdict } = judge({ ...claim, tolerance: { upper: edge } }, measured).judgedWith(look);
      if (verdict in chances) chances[verdict] += chance;
      return verdict in chances ? 0 : chance;
    });
    done = total;
  }
  expect(chances.pass).toBeLessThan(0.025);
  expect(chances.fail).toBeLessThan(normalCdf(-FAIL_Z));
  expect(Math.min(chances.pass, chances.fail)).toBeGreaterThan(0);
});

test('a budget keeps the looks of its own profile that lie within it', () => {
  const lastTimes = (profile, budget) => looksWithin(profile, budget).at(-1).times;
  expect([lastTimes('quick', 1), lastTimes('quick', 3), lastTimes('quick'), lastTimes('full')]).toEqual([1, 3, 8, 2]);
});

// The nearer edge is one standard error from 0.3, so it takes 1.05 × 100 × z² replications, with z = 1.96 or 4.61.
test.each([
  [{ lower: -0.5, upper: 0.5 }, 'About 400 replications, where it has 100, would pass'],
  [{ lower: 0.1, upper: 2 }, 'About 400 replications, where it has 100, would pass'],
  [{ lower: -1, upper: 0.1 }, 'About 2,200 replications, where it has 100, would fail'],
  [{ lower: 0.5, upper: 2 }, 'About 2,200 replications, where it has 100, would fail'],
  [{ lower: 0.3, upper: 2 }, 'at the edge of that range'],
])('an open claim in %j says what would settle it', (tolerance, words) => {
  const interval = (z) => ({ lower: 0.3 - 0.2 * z, upper: 0.3 + 0.2 * z });
  const measured = { estimate: 0.3, standardError: 0.2, replicates: new Float64Array(100), interval };
  expect(judge({ ...claim, tolerance }, measured).reason).toContain(words);
});

test('an open claim says that its interval is widened just when there are several looks', () => {
  const { judgedWith } = judge({ ...claim, tolerance: { upper: 0.5 } }, meanOf(Float64Array.of(0, 1, 0, 1)));
  const [first, only] = [looksWithin('quick')[0], ONE_LOOK].map((look) => judgedWith(look).reason);
  expect([first, only]).toEqual([
    expect.stringMatching(/^The 95% interval, widened for repeated looks, -/),
    expect.stringMatching(/^The 95% interval, -/),
  ]);
});

test('two profiles with equally many looks keep their own', () => {
  const times = (profile, budget) => looksWithin(profile, budget).map((look) => look.times);
  expect([times('quick', 1), times('full')]).toEqual([
    [0.25, 0.5, 0.75, 1],
    [0.25, 0.5, 1, 2],
  ]);
});
