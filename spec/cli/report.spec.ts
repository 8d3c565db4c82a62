import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { writeReport } from '../../reports/report.js';
import { onPath, scratch } from '../support/helpers.js';
import { dailyCsv } from '../support/samples.js';

const { run, path, read, write } = scratch();
const HOSTILE = '<img src=x onerror="document.title=1"> & | `*` ]]> \u0007';
const claim = {
  id: `law/${HOSTILE}`,
  kind: 'law',
  statement: HOSTILE,
  source: HOSTILE,
  verdict: 'fail',
  reason: HOSTILE,
  counterexample: { HOSTILE },
  replay: HOSTILE,
  section: 'law/x',
};
const exhibits = [
  { kind: 'table', title: HOSTILE, columns: [HOSTILE], rows: [[HOSTILE]] },
  {
    kind: 'chart',
    mark: 'dot',
    title: HOSTILE,
    x: { label: HOSTILE },
    y: { label: HOSTILE },
    points: [{ x: HOSTILE, y: 1, series: HOSTILE }],
  },
];

beforeAll(() =>
  writeReport(
    {
      formatVersion: 1,
      version: '0',
      command: HOSTILE,
      seed: 1,
      profile: 'quick',
      claims: [claim],
      sections: [{ id: 'law/x', chapter: HOSTILE, title: HOSTILE, exhibits }],
    },
    path('hostile'),
  ),
);

test('users’ text stays text in Markdown and JSON', () => {
  const outsideCode = read('hostile/summary.md').replace(/``.*?``/g, '');
  expect(outsideCode).toContain('&lt;img src=x');
  expect(outsideCode).not.toContain('<img');
  expect(JSON.parse(read('hostile/results.json')).claims).toEqual([claim]);
});

describe.skipIf(!onPath('chromium'))('in Chromium', () => {
  let browser;
  beforeAll(
    async () => (browser = await chromium.launch({ executablePath: onPath('chromium'), args: ['--no-sandbox'] })),
  );
  afterAll(() => browser.close());

  async function open(name, width = 1200) {
    const page = await browser.newPage({ viewport: { width, height: 800 } });
    const problems = [];
    page.on('console', (message) => problems.push(message.text()));
    page.on('request', (request) => request.url().endsWith(name) || problems.push(request.url()));
    await page.goto(pathToFileURL(path(name)).href);
    expect(problems).toEqual([]);
    return page;
  }

  test('users’ text stays text in HTML and XML', async () => {
    const page = await open('hostile/index.html');
    expect([await page.locator('img').count(), await page.title()]).toEqual([0, 'volcheck report']);
    expect(await page.textContent('#verdict')).toContain('FAIL: 1 claim failed');
    const failure = await page.evaluate((xml) => {
      const parsed = new DOMParser().parseFromString(xml, 'text/xml');
      return (
        parsed.querySelector('parsererror')?.textContent ?? parsed.querySelector('failure').getAttribute('message')
      );
    }, read('hostile/junit.xml'));
    expect(failure).toContain(HOSTILE.slice(0, -1));
  });

  test('a report stands alone, draws its charts, and fits a telephone', async () => {
    run(['validate', '--only', 'study/recovery/log-har', 'paper/sturesson-wennstrom-2023/audit', '--out', 'real']);
    expect(readdirSync(path('real'))).toContain('sturesson-wennstrom-2023.html');
    const page = await open('real/index.html', 400);
    expect(await page.locator('svg[role=img]').count()).toBeGreaterThanOrEqual(3);
    expect(await page.content()).not.toMatch(/NaN|undefined/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(400);
  });

  test('search and the filter narrow the claims, and the scorecard leads to one', async () => {
    const page = await open('real/index.html');
    const shown = () =>
      page
        .locator('tr[data-verdict]:visible')
        .evaluateAll((rows) => rows.map((row) => `${row.dataset.verdict} ${row.id}`));
    await page.fill('input[type=search]', 'gammaWeek/bias');
    await expect.poll(shown).toEqual(['pass study/recovery/log-har/gammaWeek/bias']);
    await page.fill('input[type=search]', '');
    await page.selectOption('select', 'differs');
    await expect.poll(async () => [...new Set((await shown()).map((text) => text.split(' ')[0]))]).toEqual(['differs']);
    await page.selectOption('select', { index: 0 });
    await page.click('.scorecard a');
    expect(await page.locator('tr:target').isVisible()).toBe(true);
  });

  test('fit, forecast, backtest and compare write pages with charts', async () => {
    const daily = write('daily.csv', dailyCsv(700));
    const forecast = (model) => [
      'forecast',
      daily,
      '--model',
      model,
      '--window',
      '400',
      '--refit',
      '100',
      '--level',
      '0.05',
      '--out',
      `${model}.csv`,
    ];
    for (const args of [
      ['fit', daily, '--model', 'garch'],
      forecast('garch'),
      forecast('egarch'),
      ['backtest', 'garch.csv'],
      ['compare', 'garch.csv', 'egarch.csv', '--loss', 'fz0'],
    ]) {
      run([...args, '--page', `${args[0]}.html`]);
      expect(await (await open(`${args[0]}.html`)).locator('svg[role=img]').count(), args[0]).toBeGreaterThan(0);
    }
  });
});
