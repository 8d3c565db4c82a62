import type { Results } from '../validation/engine/claim.js';
import { slug } from '../validation/engine/format.js';
import { chartSvg } from './charts.js';
import { claimList, markdownSummary, markdownTable, paragraphs } from './markdown.js';
import { chaptersOf, conclusionTables, overviewOf, publishedNotes } from './overview.js';
import { escapeMarkdown } from './text.js';

/** The whole report as Markdown with SVG charts, one file a chapter, by relative path. findings.json has the claims to quote. */
export function markdownBook(results: Results): Record<string, string> {
  const files: Record<string, string> = {};
  const chapters = chaptersOf(results);
  for (const { name, title, claims, sections } of chapters) {
    const parts = sections.flatMap((section) => {
      const own = claims.filter((claim) => claim.section === section.id);
      const { findings, gaps } = publishedNotes(own);
      const exhibits = section.exhibits.map((exhibit, index) => {
        if (exhibit.kind === 'table') return markdownTable(exhibit);
        const path = `charts/${slug(section.id)}-${index + 1}.svg`;
        files[path] = chartSvg(exhibit);
        return [
          `**${escapeMarkdown(exhibit.title)}**`,
          `![${escapeMarkdown(exhibit.title)}](${path})`,
          escapeMarkdown(exhibit.note ?? ''),
        ]
          .join('\n\n')
          .trim();
      });
      const counts = own.some(({ kind }) => kind !== 'published') && overviewOf(own).detail;
      return [
        `## ${escapeMarkdown(section.title)}`,
        escapeMarkdown(section.summary ?? ''),
        counts,
        claimList(findings, { replay: false }),
        ...exhibits,
        ...gaps.map(({ text }) => escapeMarkdown(text)),
      ];
    });
    files[`${name}.md`] = paragraphs([
      `# ${escapeMarkdown(title)}`,
      ...conclusionTables(claims).map(markdownTable),
      ...parts,
    ]);
  }
  const quoted = results.claims.filter(
    ({ headline, ownQuestion, grade, evidence }) => headline || ownQuestion || (grade && evidence === 'audit'),
  );
  files['findings.json'] = `${JSON.stringify({ formatVersion: results.formatVersion, claims: quoted }, null, 1)}\n`;
  files['README.md'] = paragraphs([
    markdownSummary(results).trimEnd(),
    '## Chapters',
    chapters.map(({ name, title }) => `- [${escapeMarkdown(title)}](${name}.md)`).join('\n'),
  ]);
  return files;
}
