import { InputError } from '../../models/input-error.js';
import { autocovariances, standardDeviation } from '../../models/numerics/statistics.js';
import { tabulate } from '../../models/numerics/vectors.js';
import type { Series } from '../../models/series.js';
import { formatNumber, plural } from '../engine/format.js';
import { columnKey, isMissing, NAMES } from './cells.js';
import {
  completeRows,
  dailyTable,
  datesOf,
  withinDates,
  type DailyOptions,
  type DailyTable,
  type Day,
} from './days.js';
import { measureAsVariance, type MeasureOptions } from './measure-units.js';
import { numberReader } from './numbers.js';
import { findColumn, readTable, requireColumn } from './table.js';

export interface SeriesOptions extends DailyOptions, MeasureOptions {
  /** The column of log returns, or of prices. By default it is found by its name. */
  readonly returns?: string;
  readonly prices?: string;
  /** Take returns from each day's open to its close. */
  readonly openToClose?: boolean;
  /** Returns are left in the file's units, unless they are declared `decimal`: then they become percent, and the measure percent². */
  readonly returnsIn?: 'percent' | 'decimal';
  /** The column of the realized measure; `true` finds it by its name. */
  readonly measure?: string | boolean;
}

/** The Oxford-Man library's long file, whose measures are in decimal units. */
export function isOxfordMan(table: DailyTable): boolean {
  return ['Symbol', 'close_price', 'rv5'].every((name) => table.header.includes(name));
}

function looksLikePrices(table: DailyTable, column: number): boolean {
  const values = new Float64Array(
    table.rows.slice(0, 2_000).map(numberReader({ ...table, note: () => undefined }, column)),
  ).filter(Number.isFinite);
  const [variance, covariance] = autocovariances(values, 1);
  return values.length > 20 && values.every((value) => value > 0) && covariance > 0.7 * variance;
}

function unclaimed(table: DailyTable, claimed: readonly (number | undefined)[]): number[] {
  const isIndex = (column: number): boolean =>
    table.rows
      .slice(0, 3)
      .every(({ cells }, row) => Number(cells[column]) === Number(table.rows[0].cells[column]) + row);
  const free = (column: number): boolean =>
    ![table.dateColumn, findColumn(table, NAMES.symbol), ...claimed].includes(column) && !isIndex(column);
  return table.header
    .map((_, column) => column)
    .filter((column) => free(column) && table.rows.slice(0, 50).some(({ cells }) => cells[column]));
}

function chooseSource(table: DailyTable, options: SeriesOptions): { column: number; isPrice: boolean } {
  if (options.returns !== undefined && options.prices !== undefined)
    throw new InputError('give --returns or --prices, not both');
  if (options.returns !== undefined) return { column: requireColumn(table, options.returns), isPrice: false };
  if (options.prices !== undefined) return { column: requireColumn(table, options.prices), isPrice: true };
  if (options.openToClose)
    return { column: findColumn(table, NAMES.close.slice(2)) ?? requireColumn(table, 'close'), isPrice: true };
  const returns = findColumn(table, NAMES.return);
  if (returns !== undefined && looksLikePrices(table, returns)) {
    throw new InputError(
      `${table.name}, column "${table.header[returns]}" looks like prices; settle it with --prices or --returns and the column's name`,
    );
  }
  const named = returns ?? findColumn(table, NAMES.close);
  if (named !== undefined) return { column: named, isPrice: returns === undefined };
  const others = unclaimed(table, [
    typeof options.measure === 'string' ? requireColumn(table, options.measure) : undefined,
  ]);
  if (others.length === 1 && !isMeasureName(table.header[others[0]]))
    return { column: others[0], isPrice: looksLikePrices(table, others[0]) };
  throw new InputError(
    `${table.name} has no column named "return" or "close" (it has ${table.header.filter(Boolean).join(', ')}); choose one with --returns COLUMN or --prices COLUMN`,
  );
}

function isMeasureName(name: string): boolean {
  return /^(rv|rk|bv|rn|reali[sz]ed|measure|kernel)/.test(columnKey(name));
}

function chooseMeasure(table: DailyTable, wanted: string | true, source: number): number {
  if (wanted !== true) return requireColumn(table, wanted);
  const others = unclaimed(table, [source]).filter((column) => !table.hasHeader || isMeasureName(table.header[column]));
  const column = findColumn(table, ['measure', 'rv', 'rv5']) ?? (others.length === 1 ? others[0] : undefined);
  if (column === undefined)
    throw new InputError(
      `the model needs a realized measure: choose its column with --measure (${table.name} has ${table.header.filter(Boolean).join(', ')})`,
    );
  table.note(`the realized measure is "${table.header[column]}"; --measure chooses another`);
  return column;
}

/** Yahoo writes a day without trading as null, and FRED as a dot. */
function withoutHolidays(table: DailyTable, price: number): readonly Day[] {
  const isHoliday = ({ cells }: Day): boolean =>
    ['null', '.'].includes(cells[price]) &&
    cells.every((cell, column) => column === table.dateColumn || isMissing(cell));
  const holidays = table.rows.filter(isHoliday);
  if (holidays.length > 0)
    table.note(`left out ${plural(holidays.length, 'day')} without trading, the first in row ${holidays[0].line}`);
  return table.rows.filter((row) => !isHoliday(row));
}

export function seriesFromTable(table: DailyTable, options: SeriesOptions = {}): Series {
  const { column, isPrice } = chooseSource(table, options);
  const name = table.header[column];
  const open = options.openToClose ? (findColumn(table, NAMES.open) ?? requireColumn(table, 'open')) : undefined;
  const measureColumn = options.measure ? chooseMeasure(table, options.measure, column) : undefined;
  let rows = isPrice ? withoutHolidays(table, column) : table.rows;
  if (!isPrice && rows.length > 1 && table.header.length > 2 && isMissing(rows[0].cells[column] ?? '')) {
    table.note(`left out row ${rows[0].line}: the first day has no return`);
    rows = rows.slice(1);
  }

  // Returns come before rows without a measure are dropped, so that each stays a one-day return.
  const lead = isPrice && open === undefined ? 1 : 0;
  const needed = [column, ...(open === undefined ? [] : [open])].map((each) => ({ column: each, positive: isPrice }));
  const {
    rows: priced,
    values: [values, opens],
  } = completeRows(table, withinDates(rows, options, lead), needed, options);
  const factor = !isPrice && options.returnsIn === 'decimal' ? 100 : 1;
  const days = priced.slice(lead);
  let returns = tabulate(days.length, (day) =>
    isPrice ? 100 * Math.log(values[day + lead] / (opens ?? values)[day]) : factor * values[day],
  );
  const spread = standardDeviation(returns);
  if (isPrice)
    table.note(`percent log returns from the prices in "${name}"${open === undefined ? '' : ', open to close'}`);
  else if (factor === 100) table.note(`the decimal returns in "${name}" are converted to percent`);
  else if (!options.returnsIn && spread > 0 && spread < 0.1) {
    table.note(
      `"${name}" looks like decimal returns (standard deviation ${formatNumber(spread, 2)}), and results are in those units; --returns-in decimal converts to percent`,
    );
  } else if (columnKey(name) !== 'return') table.note(`returns from the column "${name}"`);
  if (measureColumn === undefined) return { returns, dates: datesOf(days) };

  const measured = completeRows(table, days, [{ column: measureColumn, positive: true }], options);
  const kept = new Set(measured.rows);
  returns = returns.filter((_, day) => kept.has(days[day]));
  const decimal = factor === 100 || (isPrice && isOxfordMan(table));
  if (decimal && options.measureScale === undefined)
    table.note(`"${table.header[measureColumn]}" is converted from decimal units to percent²`);
  const toPercent =
    decimal && options.measureScale === undefined ? (options.measureIs === 'volatility' ? 100 : 10_000) : 1;
  const raw = {
    file: table.name,
    name: table.header[measureColumn],
    values: measured.values[0].map((value) => toPercent * value),
  };
  return { returns, measure: measureAsVariance(raw, returns, options), dates: datesOf(measured.rows) };
}

/** Reads daily returns or prices, and a realized measure if asked, from a file or from standard input (`-`). */
export async function readSeries(path: string, options: SeriesOptions = {}): Promise<Series> {
  return seriesFromTable(dailyTable(await readTable(path, options), options), options);
}
