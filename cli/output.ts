/** Results go to stdout; progress and notes go to stderr. */
import { resolve } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { InputError, messageOf } from '../models/input-error.js';
import { writeAtomically } from '../reports/files.js';
import { terminalTable } from '../reports/terminal.js';
import type { Exhibit } from '../validation/engine/claim.js';
import type { Progress } from '../validation/engine/execution/executor.js';
import { inputsOf, packageVersion } from '../validation/engine/execution/identity.js';
import { printable, shellWord, toJson } from '../validation/engine/format.js';

export function note(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** The command line as it was typed. */
export function typedCommand(): string {
  return ['volcheck', ...process.argv.slice(2).map(shellWord)].join(' ');
}

export function printJson(value: unknown): void {
  print(toJson(value, 2));
}

/** A place that cannot be written to is bad input. */
export async function writing<Result>(path: string, write: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await write();
  } catch (error) {
    if (error instanceof Error && 'syscall' in error)
      throw new InputError(`cannot write to ${path}: ${messageOf(error)}`);
    throw error;
  }
}

export interface Presentation {
  readonly title: string;
  readonly notes?: readonly string[];
  /** The terminal gets the tables; the page gets the charts too. */
  readonly exhibits: readonly Exhibit[];
  /** Worked out only for the page. */
  charts?(): readonly Exhibit[];
}

async function pageFile(path: string | undefined, presentation?: Presentation): Promise<Record<string, string>> {
  if (path === undefined || !presentation) return {};
  const { title, notes = [], exhibits, charts } = presentation;
  const { exhibitPage } = await import('../reports/page.js');
  const named = process.argv
    .slice(3)
    .filter((word, at, words) => word.length < 1000 && !['--out', '--page'].includes(words[at - 1]));
  const provenance = { version: packageVersion(), command: typedCommand(), inputs: await inputsOf(named) };
  return { [path]: exhibitPage(title, notes, [...exhibits, ...(charts?.() ?? [])], provenance) };
}

export function asText({ title, notes = [], exhibits }: Presentation): string {
  return [
    printable([title, ...notes].join('\n')),
    ...exhibits.flatMap((exhibit) => (exhibit.kind === 'table' ? [terminalTable(exhibit)] : [])),
  ].join('\n\n');
}

export async function present(
  flags: { json?: boolean; page?: string },
  value: unknown,
  presentation: Presentation,
): Promise<void> {
  await writeFiles(await pageFile(flags.page, presentation));
  if (flags.page !== undefined) note(`wrote ${flags.page}`);
  if (flags.json) printJson(value);
  else print(asText(presentation));
}

/** Columns by name; one with no value at all is left out. Without `out` the CSV goes to stdout. It and the page are written together. */
export async function writeCsv(
  { out, page }: { readonly out?: string; readonly page?: string },
  columns: Readonly<Record<string, ArrayLike<string | number | undefined> | undefined>>,
  presentation?: Presentation,
): Promise<void> {
  const present = Object.entries(columns).flatMap(([name, values]) =>
    values && Array.from(values).some((value) => value !== undefined) ? [{ name, values }] : [],
  );
  const rows = Array.from({ length: present[0].values.length }, (_, row) => present.map(({ values }) => values[row]));
  const text = stringify([present.map(({ name }) => name), ...rows]);
  if (out !== undefined && page !== undefined && resolve(out) === resolve(page))
    throw new InputError('--out and --page name the same file');
  await writeFiles({ ...(out !== undefined && { [out]: text }), ...(await pageFile(page, presentation)) });
  if (out === undefined) process.stdout.write(text);
  else note(`wrote ${rows.length} rows to ${out}`);
  if (page !== undefined) note(`wrote ${page}`);
}

/** A bar with the time left on a terminal, and a line every ten seconds elsewhere. Work that takes under a second shows nothing. */
export async function withProgress<Result>(work: (progress: Progress) => Promise<Result>): Promise<Result> {
  const { SingleBar } = await import('cli-progress');
  const format = '{bar} {percentage}% | {value}/{total} tasks | {duration_formatted} so far, about {left} s left';
  const bar = new SingleBar({
    format,
    stream: process.stderr,
    noTTYOutput: true,
    notTTYSchedule: 10_000,
    barsize: 24,
    clearOnComplete: true,
    linewrap: true,
    gracefulExit: false,
  });
  const started = performance.now();
  try {
    return await work((done, total) => {
      const seconds = (performance.now() - started) / 1000;
      const payload = { left: Math.ceil((seconds * (total - done)) / done) };
      bar.setTotal(total);
      if (bar.isActive) bar.update(done, payload);
      else if (seconds > 2 && done < total) bar.start(total, done, payload);
    });
  } finally {
    bar.stop();
  }
}

/** All of the files or none. */
export async function writeFiles(files: Readonly<Record<string, string>>): Promise<void> {
  await writing(Object.keys(files).join(' and '), () => writeAtomically(files));
}
