import { readFileSync } from 'node:fs';
import type { PrintedTable } from '../audit/printed-table.js';

export type PaperTables = Readonly<Record<string, PrintedTable>>;

export function loadTables(paper: string): PaperTables {
  const stored = JSON.parse(readFileSync(new URL(`./${paper}/tables.json`, import.meta.url), 'utf8')) as {
    citation: string;
    tables: Record<string, Omit<PrintedTable, 'id' | 'source'>>;
  };
  const source = (id: string): string =>
    `${stored.citation}, ${id === 'text' ? 'in the text' : `Table ${parseInt(id)}`}`;
  return Object.fromEntries(
    Object.entries(stored.tables).map(([id, table]) => [id, { ...table, id, source: source(id) }]),
  );
}
