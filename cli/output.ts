/** Results go to stdout; progress and notes go to stderr. */
import { stringify } from 'csv-stringify/sync';
import { InputError, messageOf } from '../models/input-error.js';
import { writeAtomically } from '../reports/files.js';
import { terminalTable } from '../reports/terminal.js';
import { printable } from '../reports/text.js';
import type { Exhibit } from '../validation/engine/claim.js';
import type { Progress } from '../validation/engine/execution/executor.js';
import { toJson } from '../validation/engine/format.js';

export function note(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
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

export async function writePage(
  path: string | undefined,
  { title, notes = [], exhibits, charts }: Presentation,
): Promise<void> {
  if (path === undefined) return;
  const { exhibitPage } = await import('../reports/page.js');
  await writing(path, () =>
    writeAtomically({ [path]: exhibitPage(title, notes, [...exhibits, ...(charts?.() ?? [])]) }),
  );
  note(`wrote ${path}`);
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
  await writePage(flags.page, presentation);
  if (flags.json) printJson(value);
  else print(asText(presentation));
}

/** Columns by name; one with no value at all is left out. Without a path the CSV goes to stdout. */
export async function writeCsv(
  path: string | undefined,
  columns: Readonly<Record<string, ArrayLike<string | number | undefined> | undefined>>,
): Promise<void> {
  const present = Object.entries(columns).flatMap(([name, values]) =>
    values && Array.from(values).some((value) => value !== undefined) ? [{ name, values }] : [],
  );
  const rows = Array.from({ length: present[0].values.length }, (_, row) => present.map(({ values }) => values[row]));
  const text = stringify([present.map(({ name }) => name), ...rows]);
  if (path === undefined) process.stdout.write(text);
  else {
    await writing(path, () => writeAtomically({ [path]: text }));
    note(`wrote ${rows.length} rows to ${path}`);
  }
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
      if (bar.isActive) bar.update(done, payload);
      else if (seconds > 2 && done < total) bar.start(total, done, payload);
    });
  } finally {
    bar.stop();
  }
}
