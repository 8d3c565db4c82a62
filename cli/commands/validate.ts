import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { diffMarkdown, diffText } from '../../reports/diff.js';
import { writeAtomically } from '../../reports/files.js';
import { catalogue } from '../../library/validate/catalogue.js';
import { planFor, validate, type ValidateOptions } from '../../library/validate/validate.js';
import { selection } from '../../validation/engine/inquiry.js';
import { diff, requireSameProfile } from '../../validation/engine/regression/diff.js';
import { readResults } from '../../validation/engine/regression/stored-results.js';
import { finishRun, prepareFolder } from '../finish-run.js';
import { note, print, withProgress, writing } from '../output.js';

export interface Flags extends ValidateOptions {
  readonly out: string;
  readonly markdown?: string;
  readonly list?: boolean;
  readonly baseline?: string;
}

export async function run(flags: Flags, { listFindings = false } = {}): Promise<void> {
  if (flags.list)
    return print(
      catalogue(await planFor(flags))
        .map(({ id }) => id)
        .join('\n'),
    );
  const { out, markdown } = flags;
  // Read first: a bad baseline is refused before the run, and the report may be about to replace it.
  const baseline = flags.baseline === undefined ? undefined : readResults(flags.baseline);
  if (baseline) requireSameProfile(baseline.profile, flags.profile ?? baseline.profile);
  const settings = { ...flags, seed: flags.seed ?? baseline?.seed, profile: flags.profile ?? baseline?.profile };
  await prepareFolder(out);
  const checkpoint = join(out, 'checkpoint.jsonl');
  process.once('SIGINT', () => {
    note('\ninterrupted; finished work is kept, and the same command with --resume takes it up');
    process.exit(130);
  });
  const results = await withProgress((progress) => validate({ ...settings, checkpoint, progress, note }));
  await finishRun(results, out, { listFindings });
  if (markdown !== undefined) {
    const { markdownBook } = await import('../../reports/markdown-book.js');
    await writing(markdown, () => writeAtomically(markdownBook(results), markdown));
  }
  rmSync(checkpoint, { force: true });
  if (!baseline) return;
  const { claim: selected } = selection(flags.only);
  const found = diff({ ...baseline, claims: baseline.claims.filter(({ id }) => selected(id)) }, results);
  await writing(out, () => writeAtomically({ 'diff.md': diffMarkdown(found) }, out));
  print(`\n${diffText(found)}`);
  if (found.regressions > 0) process.exitCode = 1;
}
