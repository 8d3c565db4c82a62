/** The real series that replications run on: the user's, if given, and the one that ships. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../models/input-error.js';
import { selectDays, type Series } from '../../models/series.js';
import { columnKey, NAMES } from './cells.js';
import { measureFile } from './daily-measures.js';
import { dailyTable, datesOf, type DailyTable } from './days.js';
import { numberReader } from './numbers.js';
import { isOxfordMan } from './series-file.js';
import { SHIPPED_FILE, SHIPPED_FOLDER } from './shipped.js';
import type { Note } from './source.js';
import { findColumn, openTable, place, readTable } from './table.js';

/** Columns by name, in percent and percent², with NaN where a value is missing. */
export interface Dataset {
  readonly dates: readonly string[];
  readonly columns: Readonly<Record<string, Float64Array>>;
}

export type Datasets = Readonly<Record<string, Dataset>>;

export const SHIPPED = 'shipped-sp500';
const INTRADAY = 'spy-5min';
const OXFORD_MAN = {
  sp500: '.SPX',
  djia: '.DJI',
  ftse100: '.FTSE',
  nasdaq: '.IXIC',
  nikkei225: '.N225',
  omxspi: '.OMXSPI',
};
const MEASURES = ['rv', 'rv5', 'rv10', 'rk', 'rk_parzen', 'rad', 'rvar', 'res'];

const isWanted = (name: string): boolean => [...MEASURES, 'overnight', 'open_to_close'].includes(name);

function datasetOf(table: DailyTable): Dataset {
  const dates = datesOf(table.rows);
  if (!dates) throw new InputError(`${table.name} needs a date column`);
  const oxfordMan = isOxfordMan(table);
  const read = (names: readonly string[], positive = true): Float64Array | undefined => {
    const column = findColumn(table, names);
    const values = column === undefined ? undefined : new Float64Array(table.rows.map(numberReader(table, column)));
    const bad = positive ? (values?.findIndex((value) => value <= 0) ?? -1) : -1;
    if (bad < 0) return values;
    if (!oxfordMan)
      throw new InputError(`${place(table, table.rows[bad], column ?? 0)}: ${values?.[bad]} is not positive`);
    table.note(`a value that is not positive counts as missing, the first in row ${table.rows[bad].line}`);
    return values?.map((value) => (value > 0 ? value : NaN));
  };
  const [open, close] = [read(NAMES.open), read(NAMES.close.slice(2))];
  const adjusted = read(NAMES.close);
  const change = (
    to: Float64Array | undefined,
    from: Float64Array | undefined,
    lag: number,
  ): Float64Array | undefined => from && to?.map((price, day) => 100 * Math.log(price / from[day - lag]));
  const columns = {
    return: read(NAMES.return, false) ?? change(adjusted, adjusted, 1),
    overnight: read(['overnight'], false) ?? change(open, close, 1),
    openToClose: read(['open_to_close'], false) ?? change(close, open, 0),
    ...Object.fromEntries(MEASURES.map((name) => [name, read([name])?.map((value) => (oxfordMan ? 1e4 : 1) * value)])),
  };
  if (!columns.return) throw new InputError(`${table.name} needs a column named "return" or "close"`);
  return {
    dates,
    columns: Object.fromEntries(Object.entries(columns).filter(([, values]) => values)) as Dataset['columns'],
  };
}

async function intradayDataset(path: string, note: Note): Promise<Dataset> {
  const { days } = await measureFile(path, { session: '09:30-16:00', timeZone: 'America/New_York', note });
  const keys = ['return', 'overnight', 'openToClose', 'rv', 'rk', 'rad', 'rvar', 'res'] as const;
  return {
    dates: days.map(({ date }) => date),
    columns: Object.fromEntries(keys.map((key) => [key, Float64Array.from(days, (day) => day[key] ?? NaN)])),
  };
}

async function oxfordManDatasets(path: string, note: Note): Promise<Datasets> {
  const whole = await readTable(path, { note }, isWanted);
  const present = new Set(whole.rows.map(({ cells }) => cells[whole.header.indexOf('Symbol')]));
  const found = Object.entries(OXFORD_MAN).filter(([, symbol]) => present.has(symbol));
  return Object.fromEntries(found.map(([name, symbol]) => [name, datasetOf(dailyTable(whole, { symbol }))]));
}

/** `path` is a folder of files named after the `wanted` series, or one such file, or the Oxford-Man library's file. */
export async function loadDatasets(
  path: string | undefined,
  wanted: readonly string[],
  note: Note = () => undefined,
): Promise<Datasets> {
  const shipped = { [SHIPPED]: datasetOf(dailyTable(await readTable(join(SHIPPED_FOLDER, SHIPPED_FILE)), {})) };
  if (path === undefined) return shipped;
  if (!existsSync(path)) throw new InputError(`cannot read ${path}: no such file or folder`);
  const isFolder = statSync(path).isDirectory();
  const found: Record<string, Dataset> = {};
  let library: Datasets = {};
  for (const file of isFolder
    ? readdirSync(path)
        .sort()
        .map((name) => join(path, name))
    : [path]) {
    const stem = columnKey(/([^/\\]+?)(\.(csv|tsv|txt|json|xlsx|gz))+$/i.exec(file)?.[1] ?? '');
    const name = wanted.find((candidate) => columnKey(candidate) === stem);
    if (name)
      found[name] =
        name === INTRADAY
          ? await intradayDataset(file, note)
          : datasetOf(dailyTable(await readTable(file, { note }, isWanted), {}));
    else if ((!isFolder || stem.includes('oxford')) && isOxfordMan(await openTable(file)))
      library = await oxfordManDatasets(file, note);
  }
  const all = { ...library, ...found };
  if (Object.keys(all).length === 0)
    throw new InputError(
      `${path} holds none of the series that the papers use, such as sp500.csv, nor the Oxford-Man file`,
    );
  note(`${path}: read ${Object.keys(all).join(', ')}`);
  return { ...shipped, ...all };
}

export interface SeriesRequest {
  readonly from: string;
  readonly to: string;
  /** The first of these columns that the data has. */
  readonly measure?: readonly string[];
  /** Add the squared overnight return to the measure. */
  readonly withOvernight?: boolean;
  readonly openToClose?: boolean;
  readonly nonZero?: boolean;
  /** Fewer days than this count as no data. Default 400. */
  readonly fewestDays?: number;
}

/** The series, if the data has what is asked for on at least 99% of the days with a return. */
export function seriesFrom(
  dataset: Dataset | undefined,
  request: SeriesRequest,
): (Series & { dates: readonly string[] }) | undefined {
  if (!dataset) return undefined;
  const { dates, columns } = dataset;
  const returns: Float64Array | undefined = request.openToClose ? columns.openToClose : columns.return;
  const plain = request.measure?.map((name) => columns[name]).find(Boolean);
  const measure = request.withOvernight
    ? plain?.map((value, day) => value + (columns.overnight?.[day] ?? NaN) ** 2)
    : plain;
  if (!returns || (request.measure && !measure)) return undefined;
  const usable = (day: number): boolean =>
    dates[day] >= request.from &&
    dates[day] <= request.to &&
    Number.isFinite(returns[day]) &&
    !(request.nonZero && returns[day] === 0);
  const series = selectDays({ returns, measure, dates }, (day) => usable(day) && (!measure || measure[day] > 0));
  const enough =
    series.returns.length >= Math.max(request.fewestDays ?? 400, 0.99 * dates.filter((_, day) => usable(day)).length);
  return enough ? { ...series, dates: series.dates ?? [] } : undefined;
}
