import { createHash } from 'node:crypto';
import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Input } from '../claim.js';

const codeRoot = fileURLToPath(new URL('../../..', import.meta.url));

/** The compiled code stands one folder below the package, and the source in the package itself. */
export const packageRoot: string = existsSync(join(codeRoot, 'package.json')) ? codeRoot : join(codeRoot, '..');

export function packageVersion(): string {
  return (JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8')) as { version: string }).version;
}

export function sha256(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}

export async function inputsOf(paths: readonly string[], { namesOnly = false } = {}): Promise<Input[]> {
  const inputs: Input[] = [];
  for (const path of paths.filter((each) => statSync(each, { throwIfNoEntry: false })?.isFile())) {
    const hash = createHash('sha256');
    for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
    inputs.push({ name: namesOnly ? basename(path) : path, sha256: hash.digest('hex') });
  }
  return inputs;
}

export function digest(text: string): string {
  return sha256(text).slice(0, 16);
}

/** The version and a hash of all the code that results depend on. Work from other code is never mixed in. */
export function codeIdentity(): string {
  const files = ['models', 'simulators', 'validation', 'spec', 'library'].flatMap((folder) =>
    readdirSync(join(codeRoot, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => /(?<!\.d)\.(c?js|c?ts|json|wasm|wat)$/.test(file))
      .sort()
      .map((file) => readFileSync(join(codeRoot, folder, file), 'latin1')),
  );
  return `${packageVersion()}+${digest(files.join('\n'))}`;
}
