/** Every sh and ts block of the manual runs, page by page, in a folder where volcheck is installed. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { onPath, program, root, scratch } from '../support/helpers.js';

const { folder, path, write } = scratch();
mkdirSync(path('node_modules/.bin'), { recursive: true });
symlinkSync(root, path('node_modules/volcheck'));
symlinkSync(program, path('node_modules/.bin/volcheck'));
symlinkSync(join(root, 'examples'), path('examples'));
const env = { ...process.env, PATH: path('node_modules/.bin') + delimiter + process.env.PATH };

const pages = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);
const textOf = (page) => readFileSync(join(root, page), 'utf8');
const blocks = pages.flatMap((page) =>
  [...textOf(page).matchAll(/^```(sh|ts)\n(.*?)^```/gms)].map(([, language, code]) => ({
    page,
    language,
    code,
    first: code.split('\n')[0],
  })),
);

test.for(blocks)('$page: $first', ({ language, code }, { skip }) => {
  skip(code.includes('python3') && !onPath('python3'));
  const [command, ...args] = language === 'sh' ? ['sh', '-ec', code] : [process.execPath, write('example.mjs', code)];
  const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, env, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  expect(stdout).not.toMatch(/undefined|NaN/);
});

test.each(['README.md', ...pages])('the links of %s lead somewhere', (page) => {
  const targets = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});
