/** Puts our numbers beside a published table, cell by cell. */
import type { VolatilityFit } from '../../models/estimation/fit-volatility.js';
import type { Evidence } from '../engine/inquiry.js';
import type { Chart, Finding, Table, TableCell } from '../engine/claim.js';
import { formatNumber, slug } from '../engine/format.js';
import { printed, textAt, type PrintedTable } from '../audit/printed-table.js';

/** Our value, with what decides a match: two standard errors, a tolerance fixed in advance, or a test of its own. */
export interface Ours {
  readonly value: number;
  readonly standardError?: number | null;
  readonly tolerance?: number;
  agrees?(published: string): boolean;
}

export interface SideBySide {
  readonly table: PrintedTable;
  readonly columns?: readonly string[];
  readonly title?: string;
  readonly note: string;
  /** Our number, or why there is none: which file would give it. */
  ours(row: string, column: string): Ours | string;
}

export interface ComparedTable extends Evidence {
  readonly exhibits: readonly Table[];
  readonly cells: readonly { row: string; column: string; published: number; ours: Ours }[];
}

export function beside({
  table,
  columns = table.columns,
  title = table.title,
  note,
  ours: oursAt,
}: SideBySide): ComparedTable {
  const findings: Finding[] = [];
  const cells: ComparedTable['cells'][number][] = [];
  const label = `Table ${parseInt(table.id)}`;
  function compare(row: string, column: string): TableCell {
    const text = textAt(table, row, column);
    if (text === undefined) return null;
    const cell = printed(text);
    const ours = oursAt(row, column);
    const claim = {
      id: `table-${table.id}/${slug(row)}/${slug(column)}`,
      kind: 'published',
      evidence: 'replication',
      statement: `${label}, ${row}, ${column}: ${text}`,
      source: table.source,
      expected: cell?.value,
    } as const;
    if (typeof ours === 'string') {
      findings.push({ ...claim, verdict: 'unavailable', reason: ours });
      return text;
    }
    const { value, standardError } = ours;
    const tolerance =
      cell && !ours.agrees
        ? (standardError ? 2 * standardError : (ours.tolerance ?? 0)) + (cell.upper - cell.value)
        : undefined;
    const gap = value - (cell?.value ?? NaN);
    const matches = ours.agrees?.(text) ?? Math.abs(gap) <= (tolerance ?? NaN);
    const distance = standardError ? ` (${(gap / standardError).toFixed(1)})` : '';
    const decimals = /^-?\d+(?:\.(\d+))?\W*$/.exec(text);
    const shown =
      decimals && Math.abs(value) < 1e5 ? value.toFixed(Math.min(6, decimals[1]?.length ?? 0)) : formatNumber(value, 3);
    const reason = matches
      ? undefined
      : `Ours is ${formatNumber(value)}${standardError ? `, ${Math.abs(gap / standardError).toFixed(1)} standard errors away` : ''}.`;
    findings.push({
      ...claim,
      verdict: matches ? 'matches' : 'differs',
      estimate: value,
      standardError: standardError ?? undefined,
      tolerance,
      reason,
    });
    if (cell) cells.push({ row, column, published: cell.value, ours });
    return { text: `${text} / ${shown}${distance}${matches ? '' : ' ≠'}`, tone: matches ? 'good' : 'warning' };
  }
  const rows = Object.keys(table.rows).map((row) => [row, ...columns.map((column) => compare(row, column))]);
  const shown = rows.filter((row) => row.some((cell) => cell !== null && typeof cell === 'object'));
  const legend = `Published / ours${cells.some(({ ours }) => ours.standardError) ? ' (the gap in standard errors; over two differs)' : ''}; ≠ marks a difference.`;
  const exhibit: Table = {
    kind: 'table',
    title: `${label}: ${title}`,
    note: [legend, note, table.leftOut].filter(Boolean).join(' '),
    columns: ['', ...columns],
    rows: shown,
  };
  return { findings, cells, exhibits: shown.length > 0 ? [exhibit] : [] };
}

export function combined(summary: string, ...parts: readonly Partial<Evidence>[]): Evidence {
  return {
    summary,
    findings: parts.flatMap(({ findings = [] }) => findings),
    exhibits: parts.flatMap(({ exhibits = [] }) => exhibits),
  };
}

/** An estimate with its robust error. A column named `x²` gets the square, by the delta method. */
export function estimateOf({ parameters, standardErrors }: VolatilityFit, column: string): Ours {
  const name = column.replace('²', '');
  const [value, error] = [parameters[name], standardErrors.robust[name]];
  return name === column
    ? { value, standardError: error }
    : { value: value ** 2, standardError: error && 2 * value * error };
}

/** How far each estimate is from the published one, in standard errors. */
export function gapChart(title: string, { cells }: ComparedTable): Chart[] {
  const points = cells.flatMap(({ row, column, published, ours }) =>
    ours.standardError ? [{ series: row, x: column, y: (ours.value - published) / ours.standardError }] : [],
  );
  if (points.length === 0) return [];
  return [
    {
      kind: 'chart',
      mark: 'dot',
      title,
      x: { label: 'parameter' },
      y: { label: '(ours − published) / standard error' },
      rule: 0,
      band: { lower: -2, upper: 2 },
      points,
    },
  ];
}

export function needs(file: string, holding: string): string {
  return `The run needs ${file} in --data, with ${holding}.`;
}

/** Tolerances for summary statistics of a stand-in series, fixed in advance. */
export function summaryTolerance(
  statistic: 'mean' | 'sd' | 'skewness' | 'kurtosis' | 'n' | 'location',
  value: number,
  spread = 1,
): Ours {
  const tolerances = {
    mean: 0.02 * spread,
    sd: 0.05 * value,
    skewness: 0.15 + 0.15 * Math.abs(value),
    kurtosis: 0.25 * Math.abs(value),
    n: 0.02 * value,
    location: 0.15 * spread,
  };
  return { value, tolerance: tolerances[statistic] };
}

export const SUMMARY_NOTE =
  'Tolerances: 0.02 standard deviations for a mean, 0.15 for a quantile or a log mean, 5% for a standard deviation, 0.15 + 15% for skewness, 25% for kurtosis, 2% for n.';
