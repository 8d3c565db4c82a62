import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../reports/files.js';
import { catalogue } from '../../spec/run/catalogue.js';
import { jobFor, validate, type ValidateOptions } from '../../spec/run/validate.js';
import { finishRun, prepareFolder } from '../finish-run.js';
import { note, print, withProgress, writing } from '../output.js';

export interface Flags extends ValidateOptions {
  readonly out: string;
  readonly markdown?: string;
  readonly list?: boolean;
}

export async function run(flags: Flags, { listFindings = false } = {}): Promise<void> {
  if (flags.list)
    return print(
      catalogue(await jobFor(flags))
        .map(({ id }) => id)
        .join('\n'),
    );
  const { out, markdown } = flags;
  await prepareFolder(out);
  const checkpoint = join(out, 'checkpoint.jsonl');
  process.once('SIGINT', () => {
    note('\ninterrupted; finished work is kept, and the same command with --resume takes it up');
    process.exit(130);
  });
  const results = await withProgress((progress) => validate({ ...flags, checkpoint, progress, note }));
  await finishRun(results, out, { listFindings });
  if (markdown !== undefined) {
    const { markdownBook } = await import('../../reports/markdown-book.js');
    await writing(markdown, () => writeAtomically(markdownBook(results), markdown));
  }
  rmSync(checkpoint, { force: true });
}
