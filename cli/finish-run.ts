import { accessSync, constants, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { chaptersOf, chapterTable, GRADES, overviewOf, publishedNotes } from '../reports/overview.js';
import { writeReport } from '../reports/report.js';
import { terminalTable } from '../reports/terminal.js';
import type { Results } from '../validation/engine/claim.js';
import { printable, shellWord } from '../validation/engine/format.js';
import { print, writing } from './output.js';

/** Fails now, not after the run, if the report cannot be written. */
export function prepareFolder(folder: string): Promise<void> {
  return writing(folder, () => {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  });
}

const MOST_LISTED = 20;

/** Writes the report, prints the verdict, and exits 1 if a claim failed. */
export async function finishRun(
  results: Results,
  folder: string,
  options: { extra?: Record<string, string>; listFindings?: boolean } = {},
): Promise<void> {
  await writing(folder, () => writeReport(results, folder, options.extra));
  const { headline, detail } = overviewOf(results.claims);
  const failed = results.claims.filter(({ verdict }) => verdict === 'fail');
  const listed = [
    ...failed.slice(0, MOST_LISTED),
    ...(options.listFindings ? publishedNotes(results.claims).findings : []),
  ];
  const entries = listed.map(
    ({ verdict, grade, statement, reason = '', replay }) =>
      `${verdict.toUpperCase()}${grade ? ` (${GRADES[grade]})` : ''}  ${statement}\n  ${reason.replaceAll('\n', '\n  ')}${verdict === 'fail' ? `\n  Rerun: ${replay}` : ''}`,
  );
  if (failed.length > MOST_LISTED) entries.push(`The report lists ${failed.length - MOST_LISTED} more failures.`);
  print(
    printable(
      [
        ...entries,
        terminalTable(chapterTable(chaptersOf(results))),
        `${headline}\n${detail}`,
        `Report: ${join(folder, 'index.html')}`,
      ].join('\n\n'),
    ),
  );
  if (failed.length > 0) process.exitCode = 1;
}

/** The command line as it was typed. */
export function typedCommand(): string {
  return ['volcheck', ...process.argv.slice(2).map(shellWord)].join(' ');
}
