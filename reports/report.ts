import type { Results } from '../validation/engine/claim.js';
import { writeAtomically } from './files.js';
import { junitXml } from './junit.js';
import { markdownSummary } from './markdown.js';

/** One claim a line, which keeps the file small and its diffs readable. */
function resultsJson({ claims, sections, ...head }: Results): string {
  const list = (items: readonly unknown[]): string => `[\n${items.map((item) => JSON.stringify(item)).join(',\n')}\n]`;
  return `${JSON.stringify(head).slice(0, -1)},\n"claims":${list(claims)},\n"sections":${list(sections)}}\n`;
}

/** Writes index.html, a page for each paper, summary.md, junit.xml and results.json, with any `extra` files, all or none. */
export async function writeReport(
  results: Results,
  folder: string,
  extra: Readonly<Record<string, string>> = {},
): Promise<void> {
  const { htmlPages } = await import('./html.js');
  const files = {
    ...htmlPages(results),
    'summary.md': markdownSummary(results),
    'junit.xml': junitXml(results),
    'results.json': resultsJson(results),
  };
  writeAtomically({ ...files, ...extra }, folder);
}
