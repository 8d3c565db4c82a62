import { requireOneOf } from '../../models/input-error.js';
import { papers } from '../../validation/papers/index.js';
import { run as validate, type Flags } from './validate.js';

export function run(paper: string, flags: Flags): Promise<void> {
  return validate({
    ...flags,
    only: [
      `paper/${requireOneOf(
        'paper',
        paper,
        papers.map(({ id }) => id),
      )}`,
    ],
  });
}
