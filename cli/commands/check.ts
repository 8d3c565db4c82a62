import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { check, type CheckOptions } from '../../library/check/check.js';
import { FORMAT_VERSION } from '../../validation/engine/claim.js';
import { slug } from '../../validation/engine/format.js';
import { finishRun, prepareFolder } from '../finish-run.js';
import { withProgress } from '../output.js';

const fileFor = (id: string): string => `counterexamples/${slug(id)}.json`;

export async function run(module: string | undefined, flags: CheckOptions & { out: string }): Promise<void> {
  await prepareFolder(flags.out);
  const results = await withProgress((progress) => check({ ...flags, module, progress }));
  const files: Record<string, string> = {};
  const claims = results.claims.map((claim) => {
    const { id, statement, reason, replay, counterexample } = claim;
    if (counterexample === undefined) return claim;
    const name = fileFor(id);
    files[name] =
      `${JSON.stringify({ formatVersion: FORMAT_VERSION, id, statement, reason, replay, counterexample })}\n`;
    return { ...claim, reason: `${reason} The case is saved in ${join(flags.out, name)}.` };
  });
  await finishRun({ ...results, claims }, flags.out, { extra: files });
  for (const { id, verdict } of claims) if (verdict === 'pass') rmSync(join(flags.out, fileFor(id)), { force: true });
}
