import { InputError } from '../../models/input-error.js';
import { simpleInquiry } from '../../validation/engine/inquiry.js';
import { readTable, type TableOptions } from '../../validation/data/table.js';
import { resultsOf } from '../../validation/engine/execution/run-inquiries.js';
import { auditEstimates, estimatesTable } from '../../validation/audit/user-table.js';
import { AUDIT_METHOD, papers } from '../../validation/papers/index.js';
import { resolveVolatilityModel, type VariantOptions } from '../../validation/subjects/registry.js';
import { finishRun, prepareFolder } from '../finish-run.js';
import { note, typedCommand } from '../output.js';
import { run as validate } from './validate.js';

interface Flags extends VariantOptions, TableOptions {
  readonly model?: string;
  readonly out: string;
}

export async function run(target: string | undefined, flags: Flags): Promise<void> {
  const ids = papers.map(({ id }) => id);
  const { model: id, out } = flags;
  if (id === undefined && (target === undefined || ids.includes(target)))
    return validate({ out, jobs: 1, only: [`paper/${target ?? '*'}/audit`] }, { listFindings: true });
  if (id === undefined || target === undefined)
    throw new InputError(`audit takes a paper (${ids.join(', ')}), or a file of estimates with --model`);
  const model = resolveVolatilityModel({ ...flags, model: id });
  const table = estimatesTable(await readTable(target, { ...flags, note }, 'all'), model);
  await prepareFolder(out);
  const inquiry = simpleInquiry(
    { id: 'audit', chapter: 'Audit', title: `${table.title} as estimates of ${model.title}` },
    () => ({ findings: auditEstimates(table, model), summary: AUDIT_METHOD }),
  );
  const command = typedCommand();
  await finishRun(await resultsOf([inquiry], { seed: 1, profile: 'quick', command, replay: () => command }), out, {
    listFindings: true,
  });
}
