import { expect, test } from 'vitest';
import { referenceToolkit } from '../../validation/subjects/toolkit.js';
import { faults } from './index.js';
import { asIfUsers, faultInquiries } from './matrix.js';

const [inquiry] = faultInquiries({ seed: 1, profile: 'quick' });

test('every fault is caught, and every kind of check catches one', () => {
  const { findings } = inquiry.conclude(inquiry.tasks.map((task) => task()));
  expect(findings).toHaveLength(faults.length + 1);
  expect(findings.filter(({ verdict }) => verdict !== 'pass')).toEqual([]);
}, 300_000);

test('a fault that nothing catches fails the run', () => {
  expect(new Set(inquiry.conclude([]).findings.map(({ verdict }) => verdict))).toEqual(new Set(['fail']));
});

test('the hard inputs pass the same parts without a fault', () => {
  const findings = asIfUsers(referenceToolkit).flatMap(
    ({ tasks, conclude }) => conclude(tasks.map((task) => task())).findings,
  );
  expect(findings.length).toBeGreaterThan(60);
  expect(
    findings.filter(({ verdict }) => verdict !== 'pass').map(({ statement, reason }) => `${statement} ${reason}`),
  ).toEqual([]);
});
