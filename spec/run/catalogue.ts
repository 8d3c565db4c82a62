import { selection, type Check, type CheckSettings } from '../../validation/check.js';
import { studies } from '../../validation/studies/index.js';
import { referenceToolkit } from '../../validation/toolkit.js';
import { allLaws } from '../laws/index.js';

/** All that a run depends on, as plain data. */
export interface Job extends CheckSettings {
  readonly only?: readonly string[];
}

/** Every check that the job selects, in the order of the report. */
export function catalogue(job: Job): Check[] {
  const { check: selected } = selection(job.only);
  return [...allLaws(job, referenceToolkit), ...studies(job, referenceToolkit)].filter(({ id }) => selected(id));
}
