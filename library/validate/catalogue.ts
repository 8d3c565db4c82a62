import { selection, type Check, type CheckSettings } from '../../validation/engine/inquiry.js';
import { paperChecks } from '../../validation/papers/index.js';
import type { Datasets } from '../../validation/data/market-data.js';
import { studies } from '../../validation/studies/index.js';
import { ownStudyCheck, type OwnStudy } from '../../validation/studies/own.js';
import { shippedSeriesCheck } from '../../validation/studies/shipped-series.js';
import { referenceToolkit } from '../../validation/subjects/toolkit.js';
import { faultChecks } from '../../spec/faults/matrix.js';
import { allLaws } from '../../spec/laws/index.js';

/** All that a run depends on, as plain data. */
export interface Job extends CheckSettings {
  readonly only?: readonly string[];
  readonly datasets: Datasets;
  readonly ownStudies?: readonly OwnStudy[];
}

/** Every check that the job selects, in the order of the report. */
export function catalogue(job: Job): Check[] {
  const { check: selected } = selection(job.only);
  const checks = [
    ...allLaws(job, referenceToolkit),
    ...studies(job, referenceToolkit),
    ...(job.ownStudies ?? []).map((own) => ownStudyCheck(job, own)),
    ...faultChecks(job),
    shippedSeriesCheck(job.datasets),
    ...paperChecks(job, job.datasets),
  ];
  return checks.filter(({ id }) => selected(id));
}
