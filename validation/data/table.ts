/** The one reader: finds the delimiter and the header, and yields the rows below it with their places in the file. */
import { parse } from 'csv-parse/sync';
import { InputError } from '../../models/input-error.js';
import { formatCount, plural } from '../engine/format.js';
import { columnKey, isMissing, isUnit, isValue, NAMES, narrowed } from './cells.js';
import { displayName, LIMITS, openSource, type Note } from './source.js';

export interface Row {
  /** As an editor or a spreadsheet numbers it: the header counts. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface TableOptions {
  /** Receives each thing that was inferred or left out. */
  readonly note?: Note;
  readonly sheet?: string;
  /** The decimal mark, where the numbers leave it open. */
  readonly decimal?: 'point' | 'comma';
  /** Day or month first, where the dates leave it open. */
  readonly dateOrder?: 'dmy' | 'mdy';
}

export interface TableHead extends TableOptions {
  readonly name: string;
  /** Without a header the columns are named 1, 2, ... */
  readonly header: readonly string[];
  readonly hasHeader: boolean;
  readonly delimiter?: string;
  readonly note: Note;
}

export interface FileTable extends TableHead {
  readonly rows: readonly Row[];
}

/** `rows` holds only the first rows here, from which conventions are inferred; `batches` yields them all. */
export interface StreamedTable extends FileTable {
  readonly batches: AsyncIterable<readonly Row[]>;
}

const SAMPLE_LINES = 5_000;
const KNOWN = new Set<string>(Object.values(NAMES).flat());
const DELIMITERS = { '\t': 'tabs', ';': 'semicolons', '|': 'bars', ',': 'commas', ' ': 'spaces' };

function splitLine(line: string, delimiter: string): string[] {
  const text = delimiter === ' ' ? line.trim().replace(/ +/g, ' ') : line;
  const cells = text.includes('"')
    ? ((
        parse(text, {
          delimiter,
          relax_quotes: true,
          trim: delimiter !== '\t' && delimiter !== ' ',
          skip_records_with_error: true,
        }) as string[][]
      )[0] ?? [text])
    : text.split(delimiter);
  for (let index = 0; index < cells.length; index++) cells[index] = cells[index].trim();
  return /[０-９]/.test(line) ? cells.map(narrowed) : cells;
}

/** The first delimiter that splits most lines. Under a one-word header, commas are decimal marks. */
function delimiterOf(lines: readonly string[]): string {
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[0]);
  if (declared) return declared[1];
  const sample = lines.filter((line) => line.trim() !== '').slice(0, 60);
  const singleColumn = KNOWN.has(columnKey(sample[0] ?? '')) && !/[,;|\t]/.test(sample[0]);
  const splits = (delimiter: string): boolean =>
    sample.filter((line) => splitLine(line, delimiter).length > 1).length > 0.6 * sample.length;
  return (!singleColumn && Object.keys(DELIMITERS).find(splits)) || '\0';
}

const filled = ({ cells }: Row): string[] => cells.filter((cell) => cell !== '');
const isText = (row: Row): boolean => !row.cells.some(isValue) && !row.cells.every(isMissing);
/** Under a narrower row, which is a title, USD and EUR are the names of columns. */
const isUnits = (row?: Row, above?: Row): boolean =>
  row !== undefined &&
  above !== undefined &&
  filled(above).length >= filled(row).length &&
  isText(row) &&
  row.cells.every((cell) => isUnit(cell) || isMissing(cell));

/** The header is the first row of text that names a known column, or else the last before the data. */
function findHeader(rows: readonly Row[]): { header?: string[]; units?: Row; firstData: number } {
  const width = Math.max(...rows.slice(-20).map((row) => filled(row).length));
  const isData = (row: Row): boolean =>
    2 * row.cells.filter(isValue).length >= filled(row).filter((cell) => !isMissing(cell)).length &&
    !isText(row) &&
    (width < 2 || filled(row).length > 1);
  const names = (row: Row): boolean => isText(row) && row.cells.some((cell) => KNOWN.has(columnKey(cell)));
  const first = rows.findIndex(isData);
  const top = rows.slice(0, 30);
  const known = top.findIndex((row) => names(row) && 2 * filled(row).length > width);
  // A title may hold a date, so up to two rows that look like data may stand above a known header.
  const at =
    known >= 0 && top.slice(0, known).filter(isData).length <= 2
      ? known
      : top.slice(0, first < 0 ? 1 : first).findLastIndex((row, index) => isText(row) && !isUnits(row, top[index - 1]));
  if (at < 0) return { firstData: 0 };
  const header = [...rows[at].cells];
  let firstData = at + 1;
  // Yahoo's three-row header: the fields, the ticker, then the name of the first column.
  if (columnKey(rows[firstData]?.cells[0] ?? '') === 'ticker' && isText(rows[firstData])) {
    header[0] = 'Date';
    firstData += rows[firstData + 1] && isText(rows[firstData + 1]) ? 2 : 1;
  }
  return isUnits(rows[firstData], rows[at])
    ? { header, units: rows[firstData], firstData: firstData + 1 }
    : { header, firstData };
}

export async function openTable(path: string, options: TableOptions = {}): Promise<StreamedTable> {
  const name = displayName(path);
  const note: Note = (message) => options.note?.(`${name}: ${message}`);
  const source = await openSource(path, { sheet: options.sheet, note });
  let delimiter: string | undefined;
  let line = 0;
  let pending = '';
  const toRows = (texts: readonly string[]): Row[] => {
    const rows: Row[] = [];
    for (const text of texts) {
      line++;
      // A quoted cell may run over a few lines.
      const whole = pending + text;
      pending =
        whole.includes('"') &&
        whole.length < 2_000 &&
        /(^|[,;|\t])"(""|[^"])*$/.test(whole) &&
        whole.split('"').length % 2 === 0
          ? `${whole} `
          : '';
      if (!pending) rows.push({ line, cells: splitLine(whole, delimiter ?? ',') });
    }
    return rows.filter((row) => row.cells.some((cell) => cell !== ''));
  };

  let sample: Row[];
  let later: AsyncIterable<string[]> | string[][] = [];
  if ('cells' in source)
    sample = source.cells
      .map((cells, index) => ({ line: index + 1, cells: cells.map(narrowed) }))
      .filter((row) => filled(row).length > 0);
  else {
    const iterator = source.lines[Symbol.asyncIterator]();
    let texts: string[] = [];
    for (let next = await iterator.next(); !next.done; next = await iterator.next())
      if ((texts = texts.concat(next.value)).length >= SAMPLE_LINES) break;
    delimiter = delimiterOf(texts);
    if (delimiter !== ',' && delimiter in DELIMITERS)
      note(`columns are separated by ${DELIMITERS[delimiter as keyof typeof DELIMITERS]}`);
    sample = toRows(texts);
    later = { [Symbol.asyncIterator]: () => iterator };
  }
  if (sample.length === 0) throw new InputError(`${name} is empty`);

  const { header: found, units, firstData } = findHeader(sample);
  const rows = sample.slice(firstData);
  if (rows.length === 0) throw new InputError(`too few values: ${name} has a header and no rows`);
  if (found && firstData > 1) note(`the data starts in row ${rows[0].line}; the rows above are titles and headers`);
  if (units) note(`row ${units.line} names units (${filled(units).join(', ')}); no value is converted for it`);
  const widest = Math.max(...rows.slice(0, 50).map(({ cells }) => cells.length));
  if (widest > LIMITS.columns)
    throw new InputError(`${name} has ${formatCount(widest)} columns, and the limit is ${formatCount(LIMITS.columns)}`);
  // R writes row names without a header cell.
  if (
    found &&
    rows.slice(0, 50).every(({ cells }) => cells.length === found.length + 1 && cells[found.length] !== '') &&
    !found.some((cell) => columnKey(cell) === 'date')
  )
    found.unshift('');
  const header = found ?? Array.from({ length: widest }, (_, index) => String(index + 1));

  const checked = (batch: readonly Row[]): readonly Row[] => {
    const wide = batch.find(
      ({ cells }) => cells.length > header.length && cells.slice(header.length).some((cell) => cell !== ''),
    );
    if (wide)
      throw new InputError(
        `${name}, row ${wide.line}: ${wide.cells.length} cells under ${plural(header.length, 'column')}; a number with a comma in it needs quotes`,
      );
    return batch;
  };
  async function* batches(): AsyncGenerator<readonly Row[]> {
    yield checked(rows);
    for await (const texts of later) yield checked(toRows(texts));
    if (pending) throw new InputError(`${name}: a quotation mark near the end is never closed`);
  }
  return { ...options, name, header, hasHeader: found !== undefined, delimiter, note, rows, batches: batches() };
}

/** The whole table in memory. Comments, repeats of the header and a footer of text are left out, with a note. */
export async function readTable(path: string, options: TableOptions = {}): Promise<FileTable> {
  const { batches, ...table } = await openTable(path, options);
  const all: Row[] = [];
  for await (const batch of batches) {
    if (all.length + batch.length > LIMITS.dailyRows) {
      throw new InputError(
        `${table.name} has over ${formatCount(LIMITS.dailyRows)} rows, the limit for daily data; for intraday prices, use measures first`,
      );
    }
    for (const row of batch) all.push(row);
  }
  const isFooter = (row: Row): boolean =>
    table.header.length > 1 &&
    (/^(total|sum)\b/i.test(row.cells[0]) || (filled(row).length === 1 && /^\P{N}/u.test(row.cells[0]) && isText(row)));
  const end = all.findLastIndex((row) => !isFooter(row)) + 1;
  const isData = (row: Row, index: number): boolean =>
    index < end &&
    !/^#(?![A-Z])/.test(row.cells[0]) &&
    !row.cells.every((cell, column) => table.hasHeader && cell === table.header[column]);
  const others = all.filter((row, index) => !isData(row, index));
  if (others.length > 0)
    table.note(
      `left out ${plural(others.length, 'row')} of comment, footer or repeated header, the first in row ${others[0].line}`,
    );
  return { ...table, rows: others.length > 0 ? all.filter(isData) : all };
}

export function place(table: TableHead, row: Row, column: number): string {
  return `${table.name}, row ${row.line}, column "${table.header[column] || column + 1}"`;
}

/** The first of `names` that the table has. Two columns of that name are refused. */
export function findColumn(table: TableHead, names: readonly string[]): number | undefined {
  for (const name of names) {
    const having = (matches: (header: string) => boolean): number[] =>
      table.header.flatMap((header, index) => (matches(header) ? [index] : []));
    const exact = having((header) => header === name);
    const found = exact.length > 0 ? exact : having((header) => columnKey(header) === columnKey(name));
    if (found.length > 1)
      throw new InputError(
        `${table.name} has ${found.length} columns named "${name}"; rename one, or choose by its position`,
      );
    if (found.length === 1) return found[0];
  }
  return undefined;
}

/** A column by its name, or by its position from 1. */
export function requireColumn(table: TableHead, name: string): number {
  const column =
    findColumn(table, [name]) ??
    (/^[1-9]\d*$/.test(name) && Number(name) <= table.header.length ? Number(name) - 1 : undefined);
  if (column === undefined)
    throw new InputError(`${table.name} has no column "${name}"; it has ${table.header.filter(Boolean).join(', ')}`);
  return column;
}
