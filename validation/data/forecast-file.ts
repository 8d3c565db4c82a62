import { InputError } from '../../models/input-error.js';
import { median } from '../../models/numerics/statistics.js';
import { formatNumber } from '../engine/format.js';
import { NAMES } from './cells.js';
import {
  completeRows,
  dailyTable,
  datesOf,
  withinDates,
  type DailyOptions,
  type DailyTable,
  type Day,
} from './days.js';
import { numberReader } from './numbers.js';
import { findColumn, place, readTable } from './table.js';

const COLUMNS = {
  returns: NAMES.return,
  valueAtRisk: NAMES.var,
  expectedShortfall: NAMES.es,
  volatility: NAMES.volatility,
  variance: ['variance', 'forecast'],
  proxy: ['proxy'],
  probability: ['probability', 'pit'],
} as const;

export type ForecastColumn = keyof typeof COLUMNS;

export interface ForecastFileOptions extends DailyOptions {
  /** VaR and ES are written as positive losses. */
  readonly positiveLosses?: boolean;
  /** Multiplies VaR, ES and the volatility, to bring them to the units of the returns. */
  readonly riskScale?: number;
}

export interface ForecastFile extends Partial<Record<ForecastColumn, Float64Array>> {
  readonly name: string;
  readonly dates?: readonly string[];
  /** If the file records them, as `forecast` does. */
  readonly level?: number;
  readonly horizon?: number;
}

function constantColumn(table: DailyTable, name: string): number | undefined {
  const column = findColumn(table, [name]);
  if (column === undefined) return undefined;
  const values = table.rows.map(numberReader(table, column));
  const other = values.findIndex((value) => !Object.is(value, values[0]));
  if (other >= 0)
    throw new InputError(
      `${place(table, table.rows[other], column)}: ${values[other]} differs from the first row's ${values[0]}`,
    );
  return values[0];
}

/** VaR and ES as negative returns in the units of the returns. Other conventions are refused unless declared. */
function checkRisk(
  table: DailyTable,
  rows: readonly Day[],
  file: Partial<Record<ForecastColumn, Float64Array>>,
  options: ForecastFileOptions,
): void {
  const { positiveLosses, riskScale } = options;
  if (riskScale !== undefined && !(riskScale > 0 && riskScale < Infinity))
    throw new InputError(`--risk-scale must be positive, not ${riskScale}`);
  file.volatility &&= file.volatility.map((value) => value * (riskScale ?? 1));
  for (const key of ['valueAtRisk', 'expectedShortfall'] as const) {
    const risk = (file[key] &&= file[key].map((value) => value * (riskScale ?? 1) * (positiveLosses ? -1 : 1)));
    if (!risk) continue;
    const where = `${table.name}, column "${table.header[findColumn(table, COLUMNS[key]) ?? 0]}"`;
    if (median(risk) > 0) {
      throw new InputError(
        positiveLosses
          ? `${where} is already negative; leave out --positive-losses`
          : `${where} is positive, but a loss is a negative return here; if it holds losses, say so with --positive-losses`,
      );
    }
    const ratio = file.returns ? -median(risk) / median(file.returns.map(Math.abs).filter((size) => size > 0)) : NaN;
    if (riskScale === undefined && (ratio < 0.25 || ratio > 60)) {
      throw new InputError(
        `${where} is ${formatNumber(ratio, 2)} times the typical return, so the two are in different units; convert it with --risk-scale ${ratio < 1 ? 100 : 0.01}, or keep it with --risk-scale 1`,
      );
    }
  }
  const { valueAtRisk, expectedShortfall } = file;
  const crossed = expectedShortfall?.findIndex((value, day) => value >= 0 || value > (valueAtRisk?.[day] ?? 0)) ?? -1;
  if (crossed >= 0)
    throw new InputError(
      `${place(table, rows[crossed], findColumn(table, NAMES.es) ?? 0)}: the ES must be a loss at least as large as the VaR`,
    );
}

/** Reads what `forecast` writes, or a user's own record. Without a header the columns are return, var, es and volatility. */
export async function readForecasts(
  path: string,
  wanted: { required: readonly ForecastColumn[]; optional?: readonly ForecastColumn[] },
  options: ForecastFileOptions = {},
): Promise<ForecastFile> {
  let table = dailyTable(await readTable(path, options), options);
  if (!table.hasHeader) {
    const header = [...(table.dateColumn === undefined ? [] : ['date']), 'return', 'var', 'es', 'volatility'].slice(
      0,
      table.header.length,
    );
    table.note(`there is no header; the columns are taken as ${header.join(', ')}`);
    table = { ...table, header };
  }
  const present = [...wanted.required, ...(wanted.optional ?? [])].flatMap((key) => {
    const column = findColumn(table, COLUMNS[key]);
    if (column !== undefined) return [{ key, column, positive: key === 'volatility' || key === 'variance' }];
    if (!wanted.required.includes(key)) return [];
    throw new InputError(
      `${table.name} has no column "${COLUMNS[key][0]}"; it has ${table.header.filter(Boolean).join(', ')}`,
    );
  });
  const { rows, values } = completeRows(table, withinDates(table.rows, options), present, options);
  const columns = Object.fromEntries(present.map(({ key }, index) => [key, values[index]]));
  checkRisk(table, rows, columns, options);
  return {
    ...columns,
    name: table.name,
    dates: datesOf(rows),
    level: constantColumn(table, 'level'),
    horizon: constantColumn(table, 'horizon'),
  };
}

/** A table with one column of daily losses for each model. */
export async function readLosses(path: string, options: DailyOptions = {}): Promise<Record<string, Float64Array>> {
  const table = dailyTable(await readTable(path, options), options);
  const models = table.header.flatMap((name, column) =>
    column === table.dateColumn || name === '' || findColumn(table, [name]) === undefined ? [] : [{ name, column }],
  );
  const { values } = completeRows(table, withinDates(table.rows, options), models, options);
  return Object.fromEntries(models.map(({ name }, index) => [name, values[index]]));
}
