import { InputError } from '../../models/input-error.js';
import type { VolatilityModel } from '../../models/volatility/model.js';
import { parameterNames } from '../../models/volatility/parameter-names.js';
import type { Finding } from '../engine/claim.js';
import { columnKey, isMissing, isValue, tidyNumber } from '../data/cells.js';
import { numberReader } from '../data/numbers.js';
import type { FileTable } from '../data/table.js';
import { bodyRows, cellAt, type PrintedTable } from './printed-table.js';
import { parameterRules, rowsOfModel } from './parameter-rules.js';
import { averages, distinctColumns } from './table-rules.js';
import { criteriaRecompute } from './test-rules.js';

/** Everything that can be checked in a table with one row of estimates for each series. */
export function auditEstimates(table: PrintedTable, model: VolatilityModel): Finding[] {
  const counted = [...parameterNames(model), 'mu', 'ar', 'ar2', 'ma', 'ma2', 'logH0'];
  const parameterCount = table.columns.filter((column) => counted.includes(column.replace('²', ''))).length;
  const likelihoods = bodyRows(table).map((row) => ({
    row,
    parameterCount,
    logLikelihood: cellAt(table, row, 'logLikelihood'),
    days: cellAt(table, row, 'n')?.value ?? NaN,
  }));
  const estimates = {
    ...table,
    columns: table.columns.map((column) => (counted.includes(column.replace('²', '')) ? column : '')),
  };
  return [
    ...parameterRules(table, rowsOfModel(table, model)),
    ...averages(table),
    ...distinctColumns(estimates),
    ...criteriaRecompute(table, likelihoods, { AIC: 'aic', BIC: 'bic' }),
  ];
}

/** A user's table, with each number kept as typed, and the columns under the model's names for them. */
export function estimatesTable(table: FileTable, model: VolatilityModel): PrintedTable {
  const names = parameterNames(model);
  const known = [...names, 'mu', 'ar', 'ar2', 'ma', 'ma2', 'logH0', 'persistence', 'n', 'logLikelihood', 'aic', 'bic'];
  const columns = table.header.map((header) =>
    columnKey(header) === 'sigmau2' ? 'sigmaU²' : (known.find((name) => columnKey(name) === columnKey(header)) ?? ''),
  );
  const absent = names.filter((name) => !columns.includes(name) && !columns.includes(`${name}²`));
  const dynamic = absent.find((name) => /^(alpha|beta|gamma|phi)/.test(name));
  if (dynamic)
    throw new InputError(
      `${table.name} has no column "${dynamic}"; the estimates of ${model.title} are ${names.join(', ')}, one row a series`,
    );
  if (absent.length > 0)
    table.note(`there is no column for ${absent.join(', ')}, so the rules that need it are left out`);
  const labelled = columns[0] === '' && table.rows.some(({ cells }) => !isValue(cells[0]));
  const ignored = table.header.filter(
    (header, index) => header !== '' && columns[index] === '' && !(labelled && index === 0),
  );
  if (ignored.length > 0) table.note(`no rule reads the columns ${ignored.join(', ')}`);

  const bare = {
    ...table,
    rows: table.rows.map((row) => ({
      ...row,
      cells: row.cells.map((cell, index) => (columns[index] ? cell.replace(/[*†‡]+$/, '') : cell)),
    })),
  };
  const readers = columns.map((column, index) => (column === '' ? undefined : numberReader(bare, index)));
  const labels = bare.rows.map(({ cells, line }) => (labelled ? cells[0] : `row ${line}`));
  const rows = bare.rows.map((row, position): [string, (string | null)[]] => [
    labels.indexOf(labels[position]) < position ? `${labels[position]} (row ${row.line})` : labels[position],
    readers.map((read, index) => {
      if (!read || isMissing(row.cells[index] ?? '')) return null;
      const [value, text] = [read(row), tidyNumber(row.cells[index])];
      return (
        [text.replaceAll(',', ''), text.replaceAll('.', '').replace(',', '.')].find((form) => Number(form) === value) ??
        String(value)
      );
    }),
  ]);
  return { id: 'table', title: table.name, source: table.name, columns, rows: Object.fromEntries(rows) };
}
