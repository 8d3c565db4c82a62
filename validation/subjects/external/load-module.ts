import { resolve } from 'node:path';
import { createJiti } from 'jiti';

/** A TypeScript or JavaScript module's named exports, with those of its default export. */
export async function loadModule(path: string): Promise<object> {
  const exported = await createJiti(import.meta.url, { fsCache: false }).import<{ default?: object }>(resolve(path));
  return { ...exported.default, ...exported };
}
