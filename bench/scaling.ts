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

const [few, single, double] = [studying(2000, 1), studying(20_000, 1), studying(20_000, 2)];
// What does not grow with the replications: start-up, compiling and the report.
const fixed = few - (single - few) / 9;
const rows = [
  ['fit on 5,000 rows, seconds', fitting(5000, 5), 'under 0.5'],
  ['fit on 200,000 rows against 20,000', fitting(200_000, 1) / fitting(20_000, 3), 'at most 12'],
  ['20,000 replications against 2,000', single / few, 'at most 12'],
  ['20,000 replications on one thread, seconds', single, null],
  ['of which fixed, seconds', fixed, null],
  ['one thread against two', single / double, 'at least 1.7'],
];
rmSync(folder, { recursive: true });
console.log(terminalTable({ kind: 'table', title: 'Whole processes', columns: ['Work', 'Measured', 'Target'], rows }));
