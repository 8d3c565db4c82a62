import { appendFileSync, cpSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { root, scratch } from '../support/helpers.js';

const { write, path } = scratch();
const EXECUTION = 'dist/validation/engine/execution';

/** What `expression` gives in a process of its own, with the built `module` as `built`. */
function evaluated(module, expression) {
  const script = `import * as built from '${pathToFileURL(module)}'; console.log(${expression}); process.exit();`;
  const { stdout, stderr } = spawnSync(process.execPath, [write('script.mjs', script)], { encoding: 'utf8' });
  expect(stderr).toBe('');
  return stdout;
}

const answerOf = (worker) =>
  evaluated(
    join(root, EXECUTION, 'executor.js'),
    `await (await built.poolExecutor(new URL('${pathToFileURL(write('worker.mjs', worker))}'), {}, 1)).run(21).catch(String)`,
  );

test('a thread imports its worker, since Node aborts if a thread is stopped while require links a module', () => {
  const answer = answerOf('const { stack } = new Error(); export default (task) => `${2 * task} ${stack}`;');
  expect(answer).toMatch(/^42 .*ModuleJob/s);
  expect(answer).not.toMatch(/require|cjs\/loader/i);
});

test('a worker that cannot load fails the task with the cause', () => {
  expect(answerOf('throw new Error("no such plan");')).toBe('Error: no such plan\n');
});

test('the identity of the code covers scripts, tables and compiled kernels', () => {
  for (const name of ['dist', 'package.json']) cpSync(join(root, name), path(`copy/${name}`), { recursive: true });
  const identity = () => evaluated(path(`copy/${EXECUTION}/identity.js`), 'built.codeIdentity()');
  const seen = [identity()];
  for (const [file, byte] of [
    ['dist/models/series.js', 10],
    ['dist/models/table.json', 10],
    [`${EXECUTION}/load-worker.cjs`, 10],
    ['dist/models/tail-risk/one-factor.wasm', 0],
  ]) {
    appendFileSync(path(`copy/${file}`), Buffer.of(byte));
    seen.push(identity());
  }
  expect(new Set(seen).size).toBe(5);
  expect(identity()).toBe(seen.at(-1));
});
