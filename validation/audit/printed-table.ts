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
  const parts = /^([+-]?\d*(?:\.(\d*))?(?:e([+-]?\d+))?)([†‡*]*)$/i.exec(text ?? '');
  const value = parts ? parseFloat(parts[1]) : NaN;
  if (!parts || !Number.isFinite(value)) return undefined;
  const half = 0.5 * 10 ** (Number(parts[3] ?? 0) - (parts[2]?.length ?? 0));
  return { text: parts[1], value, lower: value - half, upper: value + half, marked: parts[4] !== '' };
}

/** A count, which is not rounded. */
export function exact(cell: Printed | number | undefined): Printed | undefined {
  if (cell === undefined) return undefined;
  const value = typeof cell === 'number' ? cell : cell.value;
  return { text: String(value), value, lower: value, upper: value, marked: false };
}

export function textAt(table: PrintedTable, row: string, column: string): string | undefined {
  return (Object.hasOwn(table.rows, row) ? table.rows[row][table.columns.indexOf(column)] : undefined) ?? undefined;
}

export function cellAt(table: PrintedTable, row: string, column: string): Printed | undefined {
  return printed(textAt(table, row, column));
}

/** The labels of the rows, without an Average row. */
export function bodyRows(table: PrintedTable): string[] {
  return Object.keys(table.rows).filter((row) => !/^(average|mean)$/i.test(row));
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
