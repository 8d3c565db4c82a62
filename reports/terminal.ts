import type { Table } from '../validation/engine/claim.js';
import { printable } from '../validation/engine/format.js';
import { cellText, isNumeric } from './text.js';

export function terminalTable({ title, note, columns, rows }: Table): string {
  const grid = [columns, ...rows.map((row) => row.map(cellText))].map((row) =>
    row.map((text) => printable(text).replace(/\s+/g, ' ')),
  );
  const layout = columns.map((_, column) => ({
    width: Math.max(...grid.map((row) => (row[column] ?? '').length)),
    right: isNumeric(rows, column),
  }));
  const lines = grid.map((row) =>
    layout
      .map(({ width, right }, column) =>
        right ? (row[column] ?? '').padStart(width) : (row[column] ?? '').padEnd(width),
      )
      .join('  ')
      .trimEnd(),
  );
  lines.splice(
    1,
    0,
    layout
      .map(({ width }) => '-'.repeat(Math.min(width, 40)).padEnd(width))
      .join('  ')
      .trimEnd(),
  );
  return [printable(title), ...lines, ...(note ? [printable(note)] : [])].join('\n');
}
