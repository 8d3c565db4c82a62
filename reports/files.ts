import {
  chmodSync,
  chownSync,
  lstatSync,
  mkdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** Where a chain of symbolic links ends, even if nothing is there yet. */
function targetOf(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return targetOf(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

/**
 * Every file is written beside its place first, and all are moved in only then: a failure leaves the old ones whole.
 * A link stays a link, and a file keeps its mode and, where we may set it, its owner.
 */
export function writeAtomically(files: Readonly<Record<string, string | Buffer>>, folder?: string): void {
  const all = Object.entries(files).map(([name, content]) => {
    const path = folder === undefined ? name : join(folder, name);
    const old = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe must be written to and never replaced; so must /dev/stdout when it leads to a file.
    const inPlace = old?.isFile() === false || /^\/(dev\/(fd\/|std)|proc\/)/.test(path);
    return { path: inPlace ? path : targetOf(path), content, old, inPlace };
  });
  const staged = all
    .filter(({ inPlace }) => !inPlace)
    .map((file, index) => ({ ...file, temporary: `${file.path}.${process.pid}.${index}.tmp` }));
  const written: string[] = [];
  try {
    for (const { temporary, content, old } of staged) {
      mkdirSync(dirname(temporary), { recursive: true });
      written.push(temporary);
      writeFileSync(temporary, content, { mode: old && 0o600 });
      if (old && process.getuid?.() === 0) chownSync(temporary, old.uid, old.gid);
      if (old) chmodSync(temporary, old.mode & 0o7777);
    }
    for (const { path, content, inPlace } of all) if (inPlace) writeFileSync(path, content, { flag: 'a' });
    for (const { path, temporary } of staged) renameSync(temporary, path);
  } finally {
    for (const temporary of written) rmSync(temporary, { force: true });
  }
}
