import { diffMarkdown, diffText } from '../../reports/diff.js';
import { diff } from '../../validation/engine/regression/diff.js';
import { readResults } from '../../validation/engine/regression/stored-results.js';
import { print, printJson } from '../output.js';

export function run(old: string, current: string, flags: { json?: boolean; markdown?: boolean }): void {
  const found = diff(readResults(old), readResults(current));
  if (flags.json) printJson(found);
  else print(flags.markdown ? diffMarkdown(found).trimEnd() : diffText(found));
  if (found.regressions > 0) process.exitCode = 1;
}
