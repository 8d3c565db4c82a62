import { expect, test } from 'vitest';
import { evidenceOf } from '../../validation/engine/inquiry.js';
import { referenceToolkit } from '../../validation/subjects/toolkit.js';
import { allLaws } from './index.js';

const settings = {
  seed: 1,
  profile: 'quick',
  shrinks: 0,
  effort: Number(process.env.VOLCHECK_LAW_SHARE ?? 1),
} as const;

test.each(allLaws(settings, referenceToolkit).map((inquiry) => [inquiry.id, inquiry] as const))('%s', (_, inquiry) => {
  const [{ verdict, reason }] = evidenceOf(inquiry).findings;
  expect(verdict, reason).toBe('pass');
});
