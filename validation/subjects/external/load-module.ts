import { resolve } from 'node:path';
import { createJiti } from 'jiti';
import { InputError, messageOf } from '../../../models/input-error.js';
import { OPERATIONS } from './protocol.js';

/**
 * A TypeScript or JavaScript module's named exports, with those of its default export, which may be an instance of a
 * class. The path aliases of the nearest tsconfig.json apply.
 */
export async function loadModule(path: string): Promise<object> {
  const file = resolve(path);
  const jiti = createJiti(file, { fsCache: false, interopDefault: false, tsconfigPaths: true });
  const exported = await jiti.import<{ default?: object }>(file).catch((error: unknown) => {
    throw new InputError(
      `${path} cannot be loaded: ${messageOf(error).split('\nRequire stack')[0].replace(/\s+/g, ' ').slice(0, 400)}`,
    );
  });
  const instance = (exported.default ?? {}) as Record<string, unknown>;
  const members = [...OPERATIONS, 'differences', 'distributions'].flatMap((name) => {
    const member = instance[name];
    return member === undefined ? [] : [[name, typeof member === 'function' ? member.bind(instance) : member] as const];
  });
  return { ...instance, ...Object.fromEntries(members), ...exported };
}
