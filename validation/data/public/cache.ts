import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import envPaths from 'env-paths';

/** XDG_CACHE_HOME counts on every system; without it, each has its usual place. */
export function cacheFolder(): string {
  const { XDG_CACHE_HOME: home } = process.env;
  return join(home ? join(home, 'volcheck') : envPaths('volcheck', { suffix: '' }).cache, 'data');
}

/** The folder, if `volcheck data` has built a series in it. */
export function cachedData(): string | undefined {
  const folder = cacheFolder();
  return existsSync(folder) && readdirSync(folder).some((file) => /\.csv(\.gz)?$/.test(file)) ? folder : undefined;
}
