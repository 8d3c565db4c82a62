import type { Results } from '../validation/engine/claim.js';
import { resultsJson } from '../validation/engine/regression/stored-results.js';
import { writeAtomically } from './files.js';
import { junitXml } from './junit.js';
import { markdownSummary } from './markdown.js';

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
