/** Published tables as data. A cell is kept as it was printed, so it carries its own precision. */

/** A printed number stands for every value that rounds to it. */
export interface Printed {
  readonly text: string;
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
  /** Carries a significance mark. */
  readonly marked: boolean;
}

export interface PrintedTable {
  /** Such as "Huang, Liu and Wang (2016), Table 3". */
  readonly source: string;
  readonly id: string;
  readonly title: string;
  readonly columns: readonly string[];
  /** By label; null where the paper has no number, or it cannot be read. */
  readonly rows: Readonly<Record<string, readonly (string | null)[]>>;
  /** What is not transcribed, and why. */
  readonly leftOut?: string;
  /** The source text has misread digits, so a finding may be the transcription's and not the paper's. */
  readonly damaged?: boolean;
}

export function printed(text: string | null | undefined): Printed | undefined {
  const parts = /^([<>]?)([+-]?\d*(?:\.(\d*))?(?:e([+-]?\d+))?)%?([†‡*]*)$/i.exec(text ?? '');
  const value = parts ? parseFloat(parts[2]) : NaN;
  if (!parts || !Number.isFinite(value)) return undefined;
  const [, bound, digits, decimals = '', exponent = 0, marks] = parts;
  const half = 0.5 * 10 ** (Number(exponent) - decimals.length);
  // Only small positive figures, p-values above all, are printed as bounds.
  const [lower, upper] = { '<': [0, value], '>': [value, value < 1 ? 1 : 1e300] }[bound] ?? [
    value - half,
    value + half,
  ];
  return { text: bound + digits, value, lower, upper, marked: marks !== '' };
}

/** A count, which is not rounded. */
export function exact(cell: Printed | number | undefined): Printed | undefined {
  if (cell === undefined) return undefined;
  const value = typeof cell === 'number' ? cell : cell.value;
  return { text: String(value), value, lower: value, upper: value, marked: false };
}

export function textAt(table: PrintedTable, row: string, column = ''): string | undefined {
  return (Object.hasOwn(table.rows, row) ? table.rows[row][table.columns.indexOf(column)] : undefined) ?? undefined;
}

export function cellAt(table: PrintedTable, row: string, column = ''): Printed | undefined {
  return printed(textAt(table, row, column));
}

/** The labels of the rows, without an Average row. */
export function bodyRows(table: PrintedTable): string[] {
  return Object.keys(table.rows).filter((row) => !/^(average|avg\.?|mean)$/i.test(row));
}

/** A row's numbers by column. A column named `x²` gives x. */
export function valuesOf(table: PrintedTable, row: string): Record<string, number> {
  return withRoots(
    Object.fromEntries(
      table.columns
        .map((column) => [column, cellAt(table, row, column)?.value])
        .filter(([, value]) => value !== undefined),
    ) as Record<string, number>,
  );
}

export function withRoots(values: Readonly<Record<string, number>>): Record<string, number> {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) =>
      name.endsWith('²') ? [name.slice(0, -1), Math.sign(value) * Math.sqrt(Math.abs(value))] : [name, value],
    ),
  );
}

/** The table with just these columns, each under its new name. `given` adds those that it lacks, as one value or by row. */
export function view(
  table: PrintedTable,
  headings: Readonly<Record<string, string>>,
  given: Readonly<Record<string, number | Readonly<Record<string, string | null>>>> = {},
): PrintedTable {
  const added = Object.entries(given).filter(([name]) => !Object.hasOwn(headings, name));
  const line = (row: string): (string | null)[] => [
    ...Object.values(headings).map((heading) => textAt(table, row, heading) ?? null),
    ...added.map(([, value]) =>
      typeof value === 'number' ? String(value) : Object.hasOwn(value, row) ? value[row] : null,
    ),
  ];
  return {
    ...table,
    columns: [...Object.keys(headings), ...added.map(([name]) => name)],
    rows: Object.fromEntries(Object.keys(table.rows).map((row) => [row, line(row)])),
  };
}
