import { describe, expect, test } from 'vitest';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { mean, standardDeviation } from '../../models/numerics/statistics.js';
import { tabulate } from '../../models/numerics/vectors.js';
import { selection } from '../../validation/engine/inquiry.js';
import {
  differenceOf,
  meanOf,
  ratioOf,
  rootMeanSquareOf,
  shareOf,
  slopeOf,
  standardizedBiasOf,
} from '../../validation/engine/monte-carlo/estimators.js';
import { byProfile, study } from '../../validation/engine/monte-carlo/study.js';
import {
  describeRange,
  FAIL_Z,
  judge,
  PASS_Z,
  plotted,
  unpackReplicates,
  withError,
} from '../../validation/engine/monte-carlo/verdict.js';
import { expectClose } from '../support/helpers.js';

const alternating = (center: number, spread: number, count = 10_000) =>
  tabulate(count, (index) => center + (index % 2 ? spread : -spread));
const ones = (hits: number, count: number) => tabulate(count, (index) => Number(index < hits));

describe('Monte Carlo errors (Morris, White and Crowther 2019)', () => {
  test('a mean has Student’s interval, longer on the side of its skew', () => {
    const { lower, upper } = meanOf(alternating(5, 3, 10)).interval(PASS_Z);
    expectClose([lower, upper], [5 - 2.2622, 5 + 2.2622], 0, 0.005);
    for (const sign of [1, -1]) {
      const skewed = meanOf(ones(10, 100).map((value) => sign * value));
      const ends = Object.values(skewed.interval(2)).map(
        (end) => Math.abs(end - skewed.estimate) / skewed.standardError,
      );
      // A Bernoulli(0.1) sample has skewness (8/3) × 0.99^1.5 about its n − 1 standard deviation.
      expectClose(sign * (ends[1] - ends[0]), ((8 / 3) * 0.99 ** 1.5 * 9) / 60);
    }
    expect(meanOf(Float64Array.of(2, 2)).interval(2)).toEqual({ lower: 2, upper: 2 });
  });
  test('a share has Clopper and Pearson’s interval, as in SciPy', () => {
    expectClose(
      Object.values(shareOf(ones(7, 400)).interval(PASS_Z)),
      [0.007064128220753902, 0.03572287359361954],
      1e-6,
    );
    expectClose(Object.values(shareOf(ones(0, 100)).interval(PASS_Z)), [0, 1 - 0.025 ** 0.01]);
    expectClose(shareOf(ones(20, 100)).standardError, 0.04);
  });
  test('the error of a standardised bias allows for skewness, as that of a Sharpe ratio does (Mertens 2002)', () => {
    // One in five is 1, so the bias b is 0.5, the skewness s is 1.5 and the kurtosis k is 3.25: 1 − b s + b² (k − 1) / 4 = 0.625².
    const { estimate, standardError } = standardizedBiasOf(tabulate(10_000, (index) => Number(index % 5 === 0)));
    expectClose([estimate, 100 * standardError], [0.5, 0.625], 1e-3);
  });
  test('ratio, RMSE, slope, standardised bias and difference, with their normal-theory errors', () => {
    const stream = new RandomStream('errors');
    const [small, large] = [2, 1].map((spread) => tabulate(4000, () => spread * stream.normal()));
    const pair = ({ estimate, standardError }) => [estimate, standardError * Math.sqrt(4000)];
    expectClose(pair(rootMeanSquareOf(small)), [2, Math.SQRT2], 0.08);
    expectClose(pair(slopeOf(rootMeanSquareOf(small), rootMeanSquareOf(large), 4)), [-0.5, 1 / Math.log(4)], 0.08);
    expectClose(pair(standardizedBiasOf(small.map((error) => error + 4))), [2, Math.sqrt(3)], 0.08);
    expectClose(
      pair(
        ratioOf(
          small.map((error) => error + 30),
          large.map((error) => error + 10),
        ),
      ),
      [3, Math.sqrt(4 + 9) / 10],
      0.08,
    );
    expectClose(
      pair(
        differenceOf(
          small.map((error) => error + 3),
          large,
        ),
      ),
      [3, Math.sqrt(5)],
      0.08,
    );
  });
});

describe('control variates (Lavenberg and Welch 1981)', () => {
  // The errors are 0.2 + 2 × the control, whose true mean is 0 and whose sample mean is not.
  const sample = (count) => {
    const control = tabulate(count, (index) => 0.3 + Math.sin(index));
    return { control, errors: control.map((value) => 0.2 + 2 * value) };
  };
  test('take out of the bias what they explain, and leave the errors as they were', () => {
    const { control, errors } = sample(20);
    expectClose(standardizedBiasOf(errors, [control]).estimate, 0.2 / standardDeviation(errors));
    expect(errors).toEqual(sample(20).errors);
  });
  test('are not used if they are collinear', () => {
    const { control, errors } = sample(40);
    expectClose(standardizedBiasOf(errors, [control, control]).estimate, mean(errors) / standardDeviation(errors));
  });
  test.each([
    [19, 1],
    [39, 2],
  ])('are not used with %i values for %i of them', (count, controls) => {
    const { control, errors } = sample(count);
    const given = [control, tabulate(count, Math.cos)].slice(0, controls);
    expectClose(standardizedBiasOf(errors, given).estimate, mean(errors) / standardDeviation(errors));
  });
});

describe('verdicts', () => {
  const claim = { id: 'x', statement: 's', source: 't', expected: 1, tolerance: 0.1 };
  test('hold the chance of any false alarm among 2,500 claims to 1%', () =>
    expectClose([PASS_Z, FAIL_Z], [1.959964, 4.611382], 1e-6));
  // The standard error is 0.01.
  test.each([
    [1.08, 'pass'],
    [0.92, 'pass'],
    [1.081, 'inconclusive'],
    [0.919, 'inconclusive'],
    [1.146, 'inconclusive'],
    [0.854, 'inconclusive'],
    [1.147, 'fail'],
    [0.853, 'fail'],
  ])('an estimate of %d is %s', (center, verdict) =>
    expect(judge(claim, meanOf(alternating(center, 1))).verdict).toBe(verdict),
  );

  test('too few replications never pass, and NaN fails', () => {
    expect(judge(claim, meanOf(alternating(1, 1, 10)))).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringMatching(/95% interval, 0.24.* to 1.75.*accepted range, 0.9 to 1.1/),
    });
    expect(judge({ ...claim, tolerance: { lower: 0.995 } }, shareOf(ones(100, 100))).verdict).toBe('inconclusive');
    expect(judge(claim, meanOf(Float64Array.of(1, NaN)))).toMatchObject({
      verdict: 'fail',
      reason: expect.stringMatching(/no finite value/),
    });
  });
  test('a claim records its figures and its replicates', () => {
    const finding = judge({ ...claim, tolerance: { lower: 0.5, upper: 1.2 } }, meanOf(alternating(2, 0.5, 100)));
    expect(finding).toMatchObject({
      kind: 'study',
      estimate: 2,
      tolerance: 0.5,
      replications: 100,
      reason: 'Measured 2 (Monte Carlo error 0.05), where 0.5 to 1.2 is accepted.',
    });
    expect(unpackReplicates(finding.replicates as string)).toEqual(alternating(2, 0.5, 100));
    expect(judge({ ...claim, tolerance: { upper: 3 } }, meanOf(alternating(2, 0.5, 100)))).toMatchObject({
      verdict: 'pass',
      tolerance: 2,
    });
    expect([{ lower: 1 }, { upper: 2 }].map(describeRange)).toEqual(['at least 1', 'at most 2']);
    expect([withError(shareOf(ones(20, 100))), withError(shareOf(ones(0, 100)))]).toEqual(['0.200 (0.040)', '0']);
    expectClose(Object.values(plotted(meanOf(alternating(1, 1)))), [1, 0.9804, 1.0196], 1e-4);
  });
});

describe('a study', () => {
  const settings = { seed: 7, profile: 'quick' } as const;
  const build = (batch: number, replicate: (stream: RandomStream) => Record<string, number>) =>
    study(settings, {
      id: 'study/x',
      chapter: '',
      title: 'X',
      cells: ['a', 'b'].map((id) => ({ id, replications: 5, batch, replicate })),
      conclude: ({ column, describeFailures }) => ({
        findings: [],
        summary: JSON.stringify([
          [...column('b', 'u')],
          column('b', 'none')[0],
          describeFailures('b', 'ok'),
          describeFailures('b', 'one'),
        ]),
      }),
    });
  const run = (inquiry: ReturnType<typeof build>) => inquiry.conclude(inquiry.tasks.map((task) => task()));
  const draw = (stream: RandomStream) => ({ u: stream.uniform(), one: 1, ok: Number((stream.key[3] as number) < 3) });

  test('draws replication i from the stream (seed, study, cell, i), whatever the batch, and names its failures', () => {
    const expected = [0, 1, 2, 3, 4].map((index) => new RandomStream(7, 'study/x', 'b', index).uniform());
    const failures = 'b: 2 failed (number 3, 4); rerun one with: volcheck replay study/x b 3 --seed 7 --profile quick';
    for (const batch of [2, 100])
      expect(JSON.parse(run(build(batch, draw)).summary as string)).toEqual([expected, null, failures, null]);
    expect(build(2, draw).replicate?.('b', 4).u).toBe(expected[4]);
    expect(() => build(2, draw).replicate?.('c', 0)).toThrow(/no cell "c"; it has a, b/);
    expect([byProfile(settings, 1, 2), byProfile({ seed: 1, profile: 'full' }, 1, 2)]).toEqual([1, 2]);
  });
  test('fails if a replication throws, and says how to rerun it', () => {
    const [finding] = run(
      build(2, (stream) => {
        if (stream.key[3] === 3) throw new Error('boom');
        return {};
      }),
    ).findings;
    expect(finding).toMatchObject({
      id: 'completes',
      kind: 'study',
      verdict: 'fail',
      reason: expect.stringMatching(/^2 replications ended in an error.*number 3 of a: boom.*replay study\/x a 3/),
    });
  });
});

test('globs select checks, and claims within them', () => {
  const picks = (glob: string) => [
    selection([glob]).inquiry('study/recovery/garch'),
    selection([glob]).claim('study/recovery/garch/alpha/bias'),
  ];
  for (const glob of ['study', 'study/*', 'study/**', '*garch*', 'study/recovery/garch', 'study/*/garch/alpha/bias'])
    expect(picks(glob), glob).toEqual([true, true]);
  expect([picks('study/recovery/garch/beta'), picks('law/*'), picks('study/recovery/gar')]).toEqual([
    [true, false],
    [false, false],
    [false, false],
  ]);
});
