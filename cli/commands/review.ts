import { review, type ReviewOptions } from '../../library/review/review.js';
import { finishRun, prepareFolder } from '../finish-run.js';
import { note, typedCommand, withProgress } from '../output.js';

export async function run(file: string | undefined, flags: ReviewOptions & { readonly out: string }): Promise<void> {
  await prepareFolder(flags.out);
  await finishRun(
    await withProgress((progress) => review({ ...flags, file, command: typedCommand(), note, progress })),
    flags.out,
  );
}
