/** From a file or standard input to lines of text or rows of cells, whatever the compression, encoding or container. */
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../../models/input-error.js';

export type Note = (message: string) => void;

export const LIMITS = {
  bytesInMemory: 200 * 2 ** 20,
  lineLength: 2 ** 20,
  dailyRows: 1_000_000,
  columns: 2_000,
} as const;

export type Source = { readonly lines: AsyncIterable<string[]> } | { readonly cells: string[][] };

export function displayName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** The first bytes of a stream, and the stream with them put back. */
async function peek(chunks: AsyncIterable<Buffer>): Promise<{ head: Buffer; whole: AsyncIterable<Buffer> }> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < 2 ** 16) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): AsyncGenerator<Buffer> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return { head, whole: whole() };
}

async function* explained(chunks: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const causes: Record<string, string> = {
      ENOENT: 'no such file',
      EISDIR: 'it is a folder',
      EACCES: 'permission denied',
      Z_BUF_ERROR: 'the gzip file is cut short',
    };
    throw new InputError(
      `cannot read ${name}: ${causes[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}`,
    );
  }
}

async function collected(chunks: AsyncIterable<Buffer>, name: string): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    size += chunk.length;
    if (size > LIMITS.bytesInMemory)
      throw new InputError(`${name} is over the limit of 200 MB for JSON and xlsx; use CSV, which streams`);
  }
  return Buffer.concat(parts);
}

function encodingOf(head: Buffer): string {
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[0] !== 0 && head[1] === 0 && head[3] === 0)) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] !== 0 && head[2] === 0)) return 'utf-16be';
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(head, { stream: true });
    return 'utf-8';
  } catch {
    return 'windows-1252';
  }
}

async function* linesOf(chunks: AsyncIterable<Buffer>, encoding: string, name: string): AsyncGenerator<string[]> {
  const decoder = new TextDecoder(encoding);
  let rest = '';
  for await (const chunk of chunks) {
    // A carriage return at the very end may be the first half of a line break.
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r*\n|\r(?=[^\r\n])/);
    rest = lines.pop() ?? '';
    if (rest.length > LIMITS.lineLength)
      throw new InputError(`${name} has a line of over a million characters, so it is not a table`);
    yield lines;
  }
  yield [rest + decoder.decode()];
}

function cellText(value: unknown): string {
  if (value instanceof Date) return value.toISOString().slice(0, 19).replace('T00:00:00', '');
  return value === undefined ? '' : typeof value === 'object' ? JSON.stringify(value) : String(value).trim();
}

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** Records, rows, bare numbers, columns, or one of those under `data`, as pandas and most APIs write them. */
function jsonRows(value: unknown, name: string): unknown[][] {
  if (Array.isArray(value)) {
    if (!value.some(isRecord)) return value.map((cell) => [cell]);
    if (value.every(Array.isArray)) return value;
    const keys = [...new Set(value.filter(isRecord).flatMap(Object.keys))];
    return [keys, ...value.map((row) => keys.map((key) => (isRecord(row) ? row[key] : null)))];
  }
  if (isRecord(value) && Array.isArray(value.data))
    return [...(Array.isArray(value.columns) ? [value.columns] : []), ...jsonRows(value.data, name)];
  if (!isRecord(value) || Object.keys(value).length === 0 || !Object.values(value).every(isRecord)) {
    throw new InputError(`${name} holds JSON that is no table: give a list of records, or an object of columns`);
  }
  const columns = Object.values(value)
    .filter(isRecord)
    .map((column) => Object.values(column));
  const length = Math.max(...columns.map((column) => column.length));
  return [Object.keys(value), ...Array.from({ length }, (_, row) => columns.map((column) => column[row]))];
}

function parseJson(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return text
        .trim()
        .split('\n')
        .map((line): unknown => JSON.parse(line));
    } catch {
      throw new InputError(`${name} is not valid JSON: ${messageOf(error)}`);
    }
  }
}

async function sheetRows(bytes: Buffer, name: string, wanted: string | undefined, note: Note): Promise<unknown[][]> {
  const { default: readWorkbook } = await import('read-excel-file/node');
  const sheets = await readWorkbook(bytes).catch((error: unknown) => {
    throw new InputError(`${name} is a zip file, but cannot be read as an xlsx workbook: ${messageOf(error)}`);
  });
  const candidates = sheets.filter(({ sheet, data }) => (wanted === undefined ? data.length > 1 : sheet === wanted));
  if (candidates.length !== 1)
    throw new InputError(
      `${name} has the sheets ${sheets.map(({ sheet }) => `"${sheet}"`).join(', ')}; choose one that holds data with --sheet`,
    );
  note(`read the sheet "${candidates[0].sheet}"`);
  return candidates[0].data.map((row) => row.map((cell) => cell ?? ''));
}

/** The format is told from the content, never from the file's name. */
export async function openSource(path: string, { sheet, note }: { sheet?: string; note: Note }): Promise<Source> {
  const name = displayName(path);
  let { head, whole } = await peek(explained(path === '-' ? process.stdin : createReadStream(path), name));
  if (head[0] === 0x1f && head[1] === 0x8b)
    ({ head, whole } = await peek(
      explained(Readable.from(whole).compose<Readable & NodeJS.ReadableStream>(createGunzip()), name),
    ));
  const asCells = (rows: unknown[][]): Source => ({ cells: rows.map((row) => row.map(cellText)) });
  if (head.toString('latin1', 0, 4) === 'PK\x03\x04')
    return asCells(await sheetRows(await collected(whole, name), name, sheet, note));
  const encoding = encodingOf(head);
  const start = new TextDecoder(encoding).decode(head.subarray(0, 4096));
  if (start.includes('\0'))
    throw new InputError(`${name} is a binary file of a kind that cannot be read; save it as CSV or xlsx`);
  if (encoding !== 'utf-8') note(`read the text as ${encoding}`);
  if (/^\s*(\{|\[\s*[[{"\d\]-])/.test(start))
    return asCells(jsonRows(parseJson(new TextDecoder(encoding).decode(await collected(whole, name)), name), name));
  return { lines: linesOf(whole, encoding, name) };
}
