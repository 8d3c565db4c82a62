import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { afterAll, expect } from 'vitest';

export const root = resolve(import.meta.dirname, '../..');
export const program = join(root, 'dist/cli/main.js');

/** The folder of real market data, if there is one. Tests that need it are skipped without it. */
export const dataFolder = process.env.VOLCHECK_DATA;
export const dataFile = (name: string) => join(dataFolder ?? '', name);

export const reference = (name: string) =>
  JSON.parse(readFileSync(join(root, 'spec/reference', `${name}.json`), 'utf8'));

export const onPath = (name: string) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

/** A folder that lasts as long as the test file. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'volcheck-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  const write = (name: string, content: string | Buffer) => {
    writeFileSync(path(name), content);
    return path(name);
  };
  const run = (args: string[], input?: string) =>
    spawnSync(process.execPath, [program, ...args], { cwd: folder, input, encoding: 'utf8', maxBuffer: 2 ** 28 });
  const start = (args: string[]) =>
    spawn(process.execPath, [program, ...args], { cwd: folder, stdio: ['ignore', 'pipe', 'pipe'] });
  const read = (name: string) => readFileSync(path(name), 'utf8');
  return { folder, path, write, read, run, start };
}

/** Element by element, to a relative tolerance, or an absolute one where that is given. */
export function expectClose(actual: unknown, expected: number | ArrayLike<number>, relative = 1e-10, absolute = 0) {
  const [found, wanted] = [actual, expected].map((value) =>
    typeof value === 'object' && value ? Array.from(value as number[]) : [value as number],
  );
  expect(found.length).toBe(wanted.length);
  wanted.forEach((value, index) => {
    if (!(Math.abs(found[index] - value) <= absolute + relative * Math.abs(value)))
      expect.fail(`position ${index}: ${found[index]} is not close to ${value}`);
  });
}

export async function until(condition: () => boolean, seconds = 60) {
  for (let waited = 0; !condition(); waited += 0.02) {
    if (waited > seconds) throw new Error('timed out');
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

/** rugarch's names for the distributions. */
export const RUGARCH_IDS = {
  norm: 'normal',
  snorm: 'skew-normal',
  std: 't',
  sstd: 'fs-skew-t',
  ged: 'ged',
  sged: 'skew-ged',
  nig: 'nig',
  jsu: 'jsu',
};
