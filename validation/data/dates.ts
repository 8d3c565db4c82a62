import { InputError } from '../../models/input-error.js';
import { place, type Row, type FileTable } from './table.js';

export const DAY = 86_400;

export interface Stamp {
  /** What the written clock shows, in seconds from 1970. */
  readonly clock: number;
  /** Seconds ahead of UTC, if the stamp says. */
  readonly offset?: number;
}

export function isoDate(clock: number): string {
  return new Date(clock * 1000).toISOString().slice(0, 10);
}

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const YEAR_LAST = /^(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d{2})$/;
const DATE_AND_TIME =
  /^(.{6,}?)(?:(?:T|,? +)(\d{1,2}):?(\d\d)(?::?(\d\d(?:\.\d+)?))? ?([ap]m)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?$/i;
const NAMED_MONTH = /^(?:[a-z]+, )?(?:(\d{1,2})\.?[- ]([a-z]{3,9})|([a-z]{3,9})\.? (\d{1,2}))[-,. ]+(\d{4}|\d{2})$/i;

function midnight(year: string, month: number, day: number): number {
  const fullYear = year.length === 2 ? Number(year) + (Number(year) < 50 ? 2000 : 1900) : Number(year);
  const date = new Date(Date.UTC(fullYear, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day && fullYear >= 1600
    ? date.getTime() / 1000
    : NaN;
}

function parseDate(text: string, dayFirst: boolean): number {
  const yearFirst = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return midnight(yearFirst[1], Number(yearFirst[2]), Number(yearFirst[3]));
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) return midnight(yearLast[4], Number(yearLast[dayFirst ? 3 : 1]), Number(yearLast[dayFirst ? 1 : 3]));
  const named = NAMED_MONTH.exec(text);
  return named
    ? midnight(
        named[5],
        MONTHS.indexOf((named[2] ?? named[3]).slice(0, 3).toLowerCase()) + 1,
        Number(named[1] ?? named[4]),
      )
    : NaN;
}

/** Excel's day count, or Unix time in seconds or milliseconds. */
function parseSerial(text: string): Stamp | undefined {
  if (/^[1-6]\d{4}([.,]\d+)?$/.test(text))
    return { clock: Math.round((Number(text.replace(',', '.')) - 25_569) * DAY) };
  if (/^(\d{9,10}|\d{12,13})$/.test(text)) return { clock: Number(text) / (text.length > 10 ? 1000 : 1), offset: 0 };
  return undefined;
}

/** Parses stamps in any of the usual forms; undefined for text that is none. */
export function stampParser(dayFirst = false): (text: string) => Stamp | undefined {
  let lastDate = '';
  let lastMidnight = NaN;
  return (text) => {
    const serial = parseSerial(text);
    if (serial) return serial;
    const parts = DATE_AND_TIME.exec(NAMED_MONTH.test(text) ? `${text} 00:00` : text);
    if (!parts) return undefined;
    const [, date, hours = '0', minutes = '0', seconds = '0', half, zone] = parts;
    if (date !== lastDate) [lastDate, lastMidnight] = [date, parseDate(date, dayFirst)];
    const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hours);
    if (Number.isNaN(lastMidnight) || hour > 24 || Number(minutes) > 59) return undefined;
    const clock = lastMidnight + 3600 * hour + 60 * Number(minutes) + Number(seconds);
    if (!zone) return { clock };
    const size =
      zone[0] > '9' ? 0 : 3600 * Number(zone.slice(1, 3)) + (zone.length > 3 ? 60 * Number(zone.slice(-2)) : 0);
    return { clock, offset: zone[0] === '-' ? -size : size };
  };
}

/** A number above 12 settles the order; so do dots, which only day-first countries write. */
function isDayFirst(table: FileTable, column: number): boolean {
  if (table.dateOrder) return table.dateOrder === 'dmy';
  const parts = table.rows
    .map(({ cells }) => YEAR_LAST.exec((cells[column] ?? '').split(/[ T,]/)[0]))
    .filter((match) => match !== null);
  if (parts.length === 0) return false;
  const [dayFirst, monthFirst] = [1, 3].map((position) => parts.filter((match) => Number(match[position]) > 12).length);
  if (dayFirst + monthFirst === 0 && parts[0][2] !== '.') {
    throw new InputError(
      `${place(table, table.rows[0], column)}: "${parts[0][0]}" may have the day or the month first; settle it with --date-order dmy or --date-order mdy`,
    );
  }
  table.note(`dates have the ${dayFirst >= monthFirst ? 'day' : 'month'} first`);
  return dayFirst >= monthFirst;
}

/** Reads a column of stamps, joined to a column of times if there is one. */
export function stampReader(table: FileTable, column: number, timeColumn?: number): (row: Row) => Stamp {
  const parse = stampParser(isDayFirst(table, column));
  const serial = parseSerial(table.rows[0]?.cells[column] ?? '');
  if (serial) table.note(`dates are ${serial.offset === 0 ? 'Unix times' : 'Excel day numbers'}`);
  return (row) => {
    const text = timeColumn === undefined ? (row.cells[column] ?? '') : `${row.cells[column]} ${row.cells[timeColumn]}`;
    const stamp = parse(text);
    if (!stamp)
      throw new InputError(
        `${place(table, row, column)}: ${text === '' ? 'the date is missing' : `"${text.slice(0, 40)}" is not a date`}`,
      );
    return stamp;
  };
}

/** Whether the column's first cells are dates. Bare numbers count only if `serials` says so. */
export function looksLikeDates(table: FileTable, column: number, serials = false): boolean {
  const parsers = [stampParser(true), stampParser(false)];
  return table.rows
    .slice(0, 3)
    .every(
      ({ cells: { [column]: cell = '' } }) => (serials || !parseSerial(cell)) && parsers.some((parse) => parse(cell)),
    );
}
