import { catalogue } from '../../library/validate/catalogue.js';
import { planFor, validate, type ValidateOptions } from '../../library/validate/validate.js';
import { writeAtomically } from '../../reports/files.js';
import { finishRun } from '../finish-run.js';
import { longRun, type LongRunFlags } from '../long-run.js';
import { print, writing } from '../output.js';

export interface Flags extends ValidateOptions, LongRunFlags {
  readonly markdown?: string;
  readonly list?: boolean;
}

export async function run(flags: Flags, { listFindings = false } = {}): Promise<void> {
  if (flags.list)
    return print(
      catalogue(await planFor(flags))
        .map(({ id }) => id)
        .join('\n'),
    );
  const { out, markdown } = flags;
  await longRun(
    flags,
    (settings) => validate({ ...flags, ...settings }),
    async (results) => {
      await finishRun(results, out, { listFindings });
      if (markdown === undefined) return;
      const { markdownBook } = await import('../../reports/markdown-book.js');
      await writing(markdown, () => writeAtomically(markdownBook(results), markdown));
    },
  );
}
