/** Which replications a study runs, when it goes on until its claims are settled. */
import { describe, expect, test } from 'vitest';
import { normalCdf } from '../../models/numerics/special.js';
import { evidenceOf } from '../../validation/engine/inquiry.js';
import { partOf } from '../../validation/engine/monte-carlo/batches.js';
import { meanOf } from '../../validation/engine/monte-carlo/estimators.js';
import { looksWithin } from '../../validation/engine/monte-carlo/looks.js';
import { study } from '../../validation/engine/monte-carlo/study.js';
import { FAIL_Z, judge } from '../../validation/engine/monte-carlo/verdict.js';

const settings = { seed: 1, profile: 'quick', until: 'settled' };
const claim = { statement: '', source: '' };

/** A claim for each upper limit, on a mean that is exactly 0.5 after every even number of replications. */
function alternating(until, limits) {
  let count = 0;
  const cells = [{ id: 'cell', replications: 200, replicate: () => ({ x: count++ % 2 }) }];
  const conclude = ({ column }) => ({
    findings: limits.map((upper) =>
      judge({ ...claim, id: String(upper), tolerance: { upper } }, meanOf(column('cell', 'x'))),
    ),
  });
  return evidenceOf(study({ ...settings, until }, { id: 'study/edge', cells, conclude })).findings;
}

describe('a cell in parts', () => {
  // With unit variance, a mean within 1 is settled at the first look, and one within 0.15 only after the usual 200.
  function run({ parts, breaks, loose = 1 }) {
    const calls = { loose: 0, tight: 0 };
    const replicate = (stream, part) =>
      Object.fromEntries(
        Object.keys(calls)
          .filter((name) => part === undefined || part === name)
          .map((name) => {
            if (part && part === breaks) throw new Error('a part broke');
            calls[name]++;
            return [name, stream.child(name).normal()];
          }),
      );
    const conclude = ({ column }) => ({
      summary: String(column('cell', 'loose').length),
      findings: Object.entries({ loose, tight: 0.15 }).map(([id, tolerance]) =>
        judge(
          { ...claim, id, expected: 0, tolerance, cells: [parts ? partOf('cell', id) : 'cell'] },
          meanOf(column('cell', id)),
        ),
      ),
    });
    const cells = [{ id: 'cell', replications: 200, batch: 30, parts, replicate }];
    return { calls, ...evidenceOf(study(settings, { id: 'study/parts', cells, conclude })) };
  }
  const figures = ({ findings }) => findings.map((each) => [each.verdict, each.estimate, each.replications]);

  test('gives the claims of the whole cell, and stops a settled part at half the usual number', () => {
    const [whole, parted] = [run({}), run({ parts: ['loose', 'tight'] })];
    expect(figures(parted)).toEqual(figures(whole));
    expect(whole.calls.loose).toBeGreaterThan(200);
    expect(parted.calls).toEqual({ loose: 100, tight: whole.calls.tight });
    expect(parted.summary).toBe('100');
  });
  test('keeps the outcomes of two parts that both go on', () => {
    const [whole, parted] = [undefined, ['loose', 'tight']].map((parts) => run({ parts, loose: 0.15 }));
    expect(Math.min(...whole.findings.map(({ replications }) => replications))).toBeGreaterThan(100);
    expect(figures(parted)).toEqual(figures(whole));
  });
  test.each([
    ['tight', 1],
    ['tight', 0.15],
    ['loose', 0.15],
  ])('fails its study if the part %s throws, with the loose tolerance at %f', (breaks, loose) => {
    expect(run({ parts: ['loose', 'tight'], breaks, loose }).findings).toMatchObject([
      {
        id: 'completes',
        verdict: 'fail',
        reason: expect.stringMatching(/^50 replications .* number 100 of cell: a part broke/),
      },
    ]);
  });
});

describe('a study that is unlikely to be settled', () => {
  const last = looksWithin('quick').at(-1);
  /** A mean with standard error 1, this far inside an upper limit. */
  const inside = (distance) =>
    judge(
      { ...claim, id: 'mean', tolerance: { upper: distance } },
      {
        estimate: 0,
        standardError: 1,
        replicates: new Float64Array(100),
        interval: (z) => ({ lower: -z, upper: z }),
      },
    );

  test.each([0.25, 0.5, 0.8])('goes on while its predictive power is 5%, with %f done', (fraction) => {
    // Spiegelhalter, Freedman and Blackburn (1986): under a flat prior, the chance of reaching c from z is Φ((z − c √f) / √(1 − f)).
    const power = (z, reach) => normalCdf((z - reach * Math.sqrt(fraction)) / Math.sqrt(1 - fraction));
    for (let z = -6; z < 3; z += 0.07) {
      const oneLook = { ...last, share: 1 };
      const hasChance = Math.max(power(z, last.passZ), power(-z, FAIL_Z)) > 0.05;
      expect([z, inside(z).maySettle(fraction, oneLook)]).toEqual([z, hasChance || power(0, last.passZ) > 0.05]);
    }
  });

  test('goes on while another of its claims may be', () => {
    // With a spread of 0.5, a margin of 0.045 is 2.5 standard errors at about 800 replications; the edge is given up at 500.
    const findings = alternating('settled', [0.5, 0.545]);
    expect(findings.map(({ verdict }) => verdict)).toEqual(['inconclusive', 'pass']);
  });

  test('ends before its budget, inconclusive, unless a fault is being sought', () => {
    const ended = (until) => alternating(until, [0.5])[0];
    expect(ended('first-failure')).toMatchObject({ verdict: 'inconclusive', replications: 1600 });
    // At z = 0 the power is below 5% once f > 1.645² / (1.645² + c²). The last boundary is near 2.6, so that is at 2.5 of 8.
    expect(ended('settled')).toMatchObject({ verdict: 'inconclusive', replications: 500 });
  });
});

test('the search for a fault ends at the first failure, where a study goes on with its open claim', () => {
  const counts = (until) =>
    alternating(until, [-1, 0.56]).map(
      ({ verdict, replications }) => `${verdict} ${replications > 50 ? 'later' : 'at once'}`,
    );
  expect(counts('first-failure')).toEqual(['fail at once', 'inconclusive at once']);
  expect(counts('settled')).toEqual(['fail at once', 'pass later']);
});
