import { mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Every file is written beside its place first, and all are moved in only then: a failure leaves the old ones whole. */
export function writeAtomically(files: Readonly<Record<string, string>>, folder?: string): void {
  const staged = Object.entries(files).map(([name, content]) => {
    const path = folder === undefined ? name : join(folder, name);
    // A device or a pipe, such as /dev/stdout, must be written to and never replaced.
    const inPlace = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    return { path, content, temporary: inPlace ? path : `${path}.${process.pid}.tmp` };
  });
  const moved = staged.filter(({ path, temporary }) => path !== temporary);
  try {
    for (const { temporary, content } of staged) {
      mkdirSync(dirname(temporary), { recursive: true });
      writeFileSync(temporary, content);
    }
    for (const { path, temporary } of moved) renameSync(temporary, path);
  } finally {
    for (const { temporary } of moved) rmSync(temporary, { force: true });
  }
}
