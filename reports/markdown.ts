import type { Claim, Results, Table } from '../validation/engine/claim.js';
import { chaptersOf, chapterTable, conclusionTables, GRADES, overviewOf, shortCounterexample } from './overview.js';
import { cellText, escapeMarkdown, isNumeric, markdownCode } from './text.js';

export function markdownTable({ title, note, columns, rows }: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const body = rows.map((row) =>
    line(
      row.map((cell) =>
        cell && typeof cell === 'object' && cell.tone === 'bad'
          ? `**${escapeMarkdown(cell.text)}**`
          : escapeMarkdown(cellText(cell)),
      ),
    ),
  );
  const grid = [
    line(columns.map(escapeMarkdown)),
    line(columns.map((_, column) => (isNumeric(rows, column) ? '--:' : '---'))),
    ...body,
  ].join('\n');
  return [`**${escapeMarkdown(title)}**`, grid, ...(note ? [escapeMarkdown(note)] : [])].join('\n\n');
}

export function claimList(claims: readonly Claim[], { replay = true } = {}): string {
  const item = (claim: Claim): string =>
    [
      `- ${claim.grade ? `(${GRADES[claim.grade]}) ` : ''}**${escapeMarkdown(claim.statement)}.** ${(claim.reason ?? '').split('\n').map(escapeMarkdown).join('<br>')}`,
      ...(claim.counterexample === undefined
        ? []
        : [`Smallest failing case: ${markdownCode(shortCounterexample(claim.counterexample))}`]),
      ...(replay ? [`Rerun: ${markdownCode(claim.replay)}`] : []),
    ].join('\n  ');
  return claims.map(item).join('\n');
}

export function paragraphs(parts: readonly (string | false | undefined)[]): string {
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

/** The verdict, the failures and the counts. */
export function markdownSummary(results: Results): string {
  const { headline, detail } = overviewOf(results.claims);
  const chapters = chaptersOf(results);
  const [failed, open] = ['fail', 'inconclusive'].map((verdict) =>
    results.claims.filter((claim) => claim.verdict === verdict),
  );
  return paragraphs([
    `# volcheck: ${headline}`,
    detail,
    `volcheck ${results.version}, ${results.profile} profile, seed ${results.seed}. Made by ${markdownCode(results.command)}`,
    failed.length > 0 && `## What failed\n\n${claimList(failed)}`,
    markdownTable(chapterTable(chapters)),
    ...chapters.flatMap(({ title, claims }) =>
      conclusionTables(claims).map((table) => markdownTable({ ...table, title: `${title}. ${table.title}` })),
    ),
    open.length > 0 && `## Inconclusive\n\n${claimList(open, { replay: false })}`,
  ]);
}
