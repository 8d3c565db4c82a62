/** Study files that need the built program. */
import { expect, test } from 'vitest';
import { auditFiles } from '../../library/operations/audit.js';
import { root, scratch } from '../support/helpers.js';

const { write, run } = scratch();
const audit = (text) => auditFiles([write('table.txt', text)], { hints: {}, command: '', note: () => undefined });

test('a study file names roles, and asks for a replication and a simulation', async () => {
  run([
    'simulate',
    '--model',
    'garch',
    '--set',
    'omega=0.1',
    'alpha=0.1',
    'beta=0.8',
    '--days',
    '3000',
    '--out',
    'x.csv',
  ]);
  const table = {
    columns: ['c', 'alpha', 'beta'],
    rows: { X: ['0.100', '0.100', '0.800'], Y: ['0.100', '0.400', '0.500'] },
  };
  const asks = {
    replicate: { rows: { X: { data: 'x.csv' }, Y: { data: 'x.csv' } } },
    simulate: { rows: ['X'], replications: 20 },
  };
  const { claims } = await audit(
    JSON.stringify({ tables: { 3: { ...table, ...asks, model: 'garch', n: 3000, roles: { c: 'omega' } } } }),
  );
  const verdict = (end) => claims.find(({ id }) => id.endsWith(end)).verdict;
  expect([verdict('Y/alpha'), verdict('X/alpha') === 'differs']).toEqual(['differs', false]);
  expect(claims.filter(({ evidence, ownQuestion }) => evidence === 'simulation' && ownQuestion).length).toBeGreaterThan(
    3,
  );
  await expect(
    audit(JSON.stringify({ tables: { 3: table }, rules: [{ rule: 'moments', table: '3' }] })),
  ).rejects.toThrow(/finds none of its columns/);
});

test('the example study finds the negative estimates of Curto’s Table 12, and nothing else', () => {
  const { status, stdout } = run(['audit', `${root}/examples/curto-2021/study.json`]);
  expect([status, stdout.match(/^DIFFERS/gm).length]).toEqual([0, 1]);
  expect(stdout).toMatch(/21\/04\/2009: beta -0.605/);
});
