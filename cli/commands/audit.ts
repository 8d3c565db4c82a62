import { existsSync } from 'node:fs';
import { auditFiles } from '../../library/operations/audit.js';
import { InputError } from '../../models/input-error.js';
import type { StudyTable } from '../../validation/audit/study.js';
import { papers } from '../../validation/papers/index.js';
import { finishRun, prepareFolder } from '../finish-run.js';
import { asText, note, print, typedCommand } from '../output.js';
import { run as validate } from './validate.js';

export async function run(
  targets: readonly string[],
  flags: StudyTable & { out: string; seed?: number },
): Promise<void> {
  const ids = papers.map(({ id }) => id);
  const { out, seed, ...hints } = flags;
  if (hints.model === undefined && targets.every((target) => ids.includes(target))) {
    const only = (targets.length > 0 ? targets : ['*']).map((paper) => `paper/${paper}/audit`);
    return validate({ out, jobs: 1, only }, { listFindings: true });
  }
  const unknown = targets.find((target) => target !== '-' && !existsSync(target));
  if (unknown !== undefined || targets.length === 0)
    throw new InputError(
      `${unknown === undefined ? '' : `cannot read ${unknown}: no such file; `}audit takes files of tables, a study file, or a paper (${ids.join(', ')})`,
    );
  if (hints.n !== undefined && !(Number.isInteger(hints.n) && hints.n > 0))
    throw new InputError('--n must be a whole number above 0');
  if (hints.level !== undefined && !(hints.level > 0 && hints.level < 1))
    throw new InputError('--level must lie between 0 and 1');
  await prepareFolder(out);
  const results = await auditFiles(targets, { hints, seed, note, command: typedCommand() });
  for (const { title, exhibits } of results.sections) print(`${asText({ title, exhibits })}\n`);
  await finishRun(results, out, { listFindings: true });
}
