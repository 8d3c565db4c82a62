import { describe, expect, test } from 'vitest';
import { program } from '../../cli/program.js';
import { expectClose, scratch } from '../support/helpers.js';
import { dailyCsv } from '../support/samples.js';

const { run, write, read } = scratch();
const clean = dailyCsv(1200);
const daily = write('daily.csv', clean);
const json = (...args) => {
  const { stdout, stderr } = run([...args, '--json']);
  expect(stdout, stderr).not.toBe('');
  return JSON.parse(stdout);
};
const withRow = (row, text) =>
  write(
    'bad.csv',
    clean
      .split('\n')
      .with(row - 1, text)
      .join('\n'),
  );

test.each(program().commands.map((command) => command.name()))('%s has help with an example', (name) => {
  const { status, stdout } = run([name, '--help']);
  expect([status, stdout]).toEqual([0, expect.stringContaining(`Example:\n  volcheck ${name}`)]);
});

test('fit finds what simulate was told, within four standard errors', () => {
  run([
    'simulate',
    '--model',
    'garch',
    '--set',
    'omega=0.1',
    'alpha=0.15',
    'beta=0.75',
    '--days',
    '5000',
    '--out',
    'garch.csv',
  ]);
  const fit = json('fit', 'garch.csv', '--model', 'garch');
  expect(fit).toMatchObject({ model: 'garch', distribution: 'normal', n: 5000, converged: true });
  expect(Object.keys(fit.standardErrors)).toEqual(['robust', 'hessian', 'opg']);
  for (const [name, truth] of Object.entries({ omega: 0.1, alpha: 0.15, beta: 0.75 }))
    expectClose(fit.parameters[name], truth, 0, 4 * fit.standardErrors.robust[name]);
});

test('standard input reads as the file does', () => {
  const piped = run(['fit', '-', '--model', 'har', '--json'], clean);
  expect(JSON.parse(piped.stdout).parameters).toEqual(json('fit', daily, '--model', 'har').parameters);
});

test('forecast writes what backtest, compare and hedge read, on any number of threads', () => {
  const forecast = (model, jobs) =>
    run([
      'forecast',
      daily,
      '--model',
      model,
      '--measure',
      'rv5',
      '--window',
      '700',
      '--refit',
      '4',
      '--level',
      '0.05',
      '--jobs',
      jobs,
      '--out',
      `${model}-${jobs}.csv`,
    ]);
  for (const [model, jobs] of [
    ['garch', '1'],
    ['garch', '2'],
    ['realized-garch', '1'],
  ])
    expect(forecast(model, jobs).status).toBe(0);
  expect(read('garch-2.csv')).toBe(read('garch-1.csv'));
  const { n, tests } = json('backtest', 'garch-1.csv', '--monte-carlo', '0');
  expect([n, tests.kupiec.pValue > 0, tests.esrAuxiliary.pValue > 0]).toEqual([500, true, true]);
  const { meanLoss } = json('compare', 'garch-1.csv', 'realized-garch-1.csv', '--loss', 'qlike');
  const [plain, truth] = Object.values(meanLoss);
  expect(truth).toBeLessThan(plain);
  expect(run(['hedge', 'garch-1.csv', '--accepted-loss', '2', '3']).status).toBe(0);
});

describe('bad input exits 2 with the cause and the place', () => {
  const fit = (file, ...flags) => ['fit', file, '--model', 'realized-garch', ...flags];
  test.each([
    ['a missing file', () => fit('nowhere.csv'), /nowhere\.csv/],
    ['an empty file', () => fit(write('empty.csv', '')), /empty\.csv/],
    ['text for a number', () => fit(withRow(12, '2000-01-17,abc,1')), /row 12.*"return".*abc/],
    ['a negative measure', () => fit(withRow(12, '2000-01-17,0.1,-1')), /row 12.*"rv5".*not positive/],
    ['a missing value', () => fit(withRow(12, '2000-01-17,NA,1')), /row 12.*--drop-missing/],
    ['a repeated date', () => fit(withRow(12, '2000-01-14,0.1,1')), /duplicate.*--duplicates/],
    ['an unknown column', () => fit(daily, '--measure', 'rk'), /"rk".*rv5/],
    ['too few rows', () => fit(daily, '--to', '2000-01-31'), /too few/],
    ['an unknown model', () => ['fit', daily, '--model', 'garhc'], /garhc.*garch/],
    ['a confidence for a level', () => ['fit', daily, '--model', 'gas-1f', '--level', '0.99'], /0\.99/],
    [
      'explosive parameters',
      () => ['simulate', '--model', 'garch', '--set', 'omega=1', 'alpha=0.5', 'beta=0.6', '--days', '9'],
      /stationar/,
    ],
    ['too many days', () => ['simulate', '--model', 'garch', '--days', '1e12'], /5,?000,?000/],
    [
      'VaR as a positive loss',
      () => ['backtest', write('var.csv', `return,var\n${'0.5,2\n-1,2\n'.repeat(20)}`), '--level', '0.01'],
      /--positive-losses/,
    ],
    ['an unknown flag', () => ['validate', '--fast'], /--fast/],
    ['an unknown paper', () => ['replicate', 'smith-2020'], /lazar-xue-2020/],
    ['a check of nothing', () => ['check', '--as', 'garch'], /module or --exec/],
  ])('%s', (_, args, message) => {
    const { status, stdout, stderr } = run(args());
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
  });
});

test('audit finds a user’s non-stationary row, and not one that rounding explains', () => {
  const table = write('estimates.csv', 'series,omega,alpha,beta\nfine,0.02,0.10,0.90\nexplosive,0.02,0.15,0.90\n');
  const { status, stdout } = run(['audit', table, '--model', 'garch']);
  expect([status, stdout.includes('explosive'), stdout.includes('fine:')]).toEqual([0, true, false]);
});
