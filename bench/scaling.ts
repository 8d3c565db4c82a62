/** node dist/bench/scaling.js: times whole processes, for start-up, threads and growth. It needs an idle machine with two cores. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median } from '../models/numerics/statistics.js';
import { terminalTable } from '../reports/terminal.js';

const program = fileURLToPath(new URL('../cli/main.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'volcheck-'));

function seconds(command: string): number {
  const start = performance.now();
  execFileSync(process.execPath, [program, ...command.split(' ')], { cwd: folder, stdio: 'ignore' });
  return (performance.now() - start) / 1000;
}

function fitting(days: number, runs: number): number {
  seconds(`simulate --model garch --days ${days} --out days.csv`);
  return median(Array.from({ length: runs }, () => seconds('fit days.csv --model garch')));
}

function studying(replications: number, jobs: number): number {
  const studies = [{ name: 'bench', model: 'garch', sampleSizes: [2000], replications }];
  writeFileSync(join(folder, 'studies.json'), JSON.stringify({ studies }));
  return seconds(`validate --config studies.json --jobs ${jobs}`);
}

const single = studying(8000, 1);
const rows = [
  ['fit on 5,000 rows, seconds', fitting(5000, 5), 'under 0.5'],
  ['fit on 200,000 rows against 20,000', fitting(200_000, 1) / fitting(20_000, 3), 'at most 12'],
  ['8,000 replications against 800', single / studying(800, 1), 'at most 12'],
  ['one thread against two, on 8,000 replications', single / studying(8000, 2), 'at least 1.7'],
];
rmSync(folder, { recursive: true });
console.log(terminalTable({ kind: 'table', title: 'Whole processes', columns: ['Work', 'Measured', 'Target'], rows }));
