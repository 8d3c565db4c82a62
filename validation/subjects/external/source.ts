/** Where a subject comes from, and how it is started. */

import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import spawn from 'cross-spawn';
import { parse } from 'shell-quote';
import { InputError, messageOf, requireOneOf } from '../../../models/input-error.js';
import { digest, packageRoot, sha256 } from '../../engine/execution/identity.js';
import { ADAPTERS } from './adapters.js';

export interface SubjectChoice {
  /** The path of a TypeScript or JavaScript module. */
  readonly module?: string;
  /** Or a command that speaks the protocol. It goes through the system's shell only if it has shell syntax. */
  readonly exec?: string;
  /** Or a package with a shipped adapter: arch, rugarch or fgarch. */
  readonly with?: string;
  /** The Python or Rscript that has that package. */
  readonly interpreter?: string;
}

export interface SubjectSource {
  /** A program and its arguments; or one line for the shell. */
  readonly command: readonly string[] | string;
  readonly module?: string;
  /** The same on any machine that has the same code. */
  readonly identity: string;
  /** The SHA-256 of each file that the command names. */
  readonly files: Readonly<Record<string, string>>;
}

const isFile = (path: string): boolean =>
  path.length < 1000 && statSync(path, { throwIfNoEntry: false })?.isFile() === true;

/** The words of a command, unless it needs a shell: for an operator, a variable, an assignment, a wildcard or a built-in. */
function wordsOf(command: string): string[] | undefined {
  if (/[$`~*?[{\n]|^\s*(\w+=|(exec|cd|\.|source|export)\s)/.test(command)) return undefined;
  const words = parse(command, {}, { escape: process.platform === 'win32' ? '^' : '\\' });
  return words.every((word) => typeof word === 'string') ? words : undefined;
}

function adapterCommand(name: string, chosen: string | undefined): string[] {
  const {
    file,
    interpreter: usual,
    probe,
    install,
  } = ADAPTERS[requireOneOf('package', name, Object.keys(ADAPTERS) as (keyof typeof ADAPTERS)[])];
  const interpreter = chosen ?? usual;
  const { error, status, stderr } = spawn.sync(interpreter, [...probe], { encoding: 'utf8', timeout: 120_000 });
  if (error)
    throw new InputError(
      `cannot run ${interpreter}: ${messageOf(error)}; name the one that has ${name} with --interpreter`,
    );
  if (status !== 0)
    throw new InputError(
      `${interpreter} cannot load ${name}; install it with ${install}, or name another with --interpreter. It said: ${stderr.trim().split('\n').slice(-2).join(' ')}`,
    );
  return [interpreter, join(packageRoot, 'adapters', file)];
}

export function subjectSource({ module, exec, with: name, interpreter }: SubjectChoice): SubjectSource {
  if ([module, exec, name].filter((each) => each !== undefined).length !== 1)
    throw new InputError('give either a module or --exec COMMAND, or --with PACKAGE');
  if (interpreter !== undefined && name === undefined) throw new InputError('--interpreter goes with --with');
  if (exec?.trim() === '') throw new InputError('--exec needs a command');
  if (module !== undefined && !isFile(module)) throw new InputError(`there is no file ${module}`);
  const host = fileURLToPath(new URL('./module-host.js', import.meta.url));
  const command =
    module !== undefined
      ? [process.execPath, host, module]
      : exec !== undefined
        ? (wordsOf(exec) ?? exec)
        : adapterCommand(name ?? '', interpreter);
  const words =
    module !== undefined
      ? [module]
      : typeof command === 'string'
        ? command.split(/[\s'"]+/)
        : command.slice(command.length > 1 ? 1 : 0);
  const files = Object.fromEntries(
    words.filter(isFile).map((path) => [name === undefined ? path : basename(path), sha256(readFileSync(path))]),
  );
  return { command, module, files, identity: digest(JSON.stringify([exec, name, Object.values(files)])) };
}
