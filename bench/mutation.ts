/** npm run mutate [-- FOLDER... STRYKER-FLAGS...]: runs Stryker, and prints the score of each folder with its time-outs apart. */
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { terminalTable } from '../reports/terminal.js';
import { formatPercent } from '../validation/engine/format.js';

interface Mutant {
  readonly status: string;
  readonly testsCompleted?: number;
}

const REPORT = '.mutation/report.json';
const given = process.argv.slice(2);
const firstFlag = given.findIndex((word) => word.startsWith('-'));
const [places, flags] = firstFlag < 0 ? [given, []] : [given.slice(0, firstFlag), given.slice(firstFlag)];
const globs = places.map((place) => (statSync(place).isDirectory() ? `${place.replace(/\/$/, '')}/**/*.ts` : place));

rmSync(REPORT, { force: true });
const scope = globs.length > 0 ? ['--mutate', globs.join(',')] : [];
const { status } = spawnSync('npx', ['stryker', 'run', ...scope, ...flags], { stdio: 'inherit' });
const { files } = JSON.parse(readFileSync(REPORT, 'utf8')) as { files: Record<string, { mutants: Mutant[] }> };

const folders = [...new Set(Object.keys(files).flatMap((file) => [file.split('/')[0], dirname(file)]))].sort();
const rows = folders.map((folder) => {
  const mutants = Object.entries(files).flatMap(([file, report]) =>
    file.startsWith(`${folder}/`) ? report.mutants : [],
  );
  const [killed, timedOut, survived, uncovered] = ['Killed', 'Timeout', 'Survived', 'NoCoverage'].map(
    (wanted) => mutants.filter((mutant) => mutant.status === wanted).length,
  );
  const untested = mutants.filter((mutant) => mutant.status === 'Survived' && mutant.testsCompleted === 0).length;
  const total = killed + timedOut + survived + uncovered;
  return [
    folder,
    total,
    killed,
    timedOut,
    survived,
    untested,
    uncovered,
    formatPercent((killed + timedOut) / total),
    formatPercent(killed / total),
  ];
});
const columns = [
  'Folder',
  'Mutants',
  'Killed',
  'Timed out',
  'Survived',
  'with no test run',
  'Not covered',
  'Score',
  'Killed alone',
];
console.log(terminalTable({ kind: 'table', title: 'Mutation score', columns, rows }));
process.exitCode = status ?? 1;
