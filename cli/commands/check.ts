import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { check, type CheckOptions } from '../../library/check/check.js';
import { terminalTable } from '../../reports/terminal.js';
import { FORMAT_VERSION, type Results } from '../../validation/engine/claim.js';
import { slug } from '../../validation/engine/format.js';
import { finishRun } from '../finish-run.js';
import { longRun, type LongRunFlags } from '../long-run.js';
import { assignment } from '../options.js';
import { print } from '../output.js';

const fileFor = (id: string): string => `counterexamples/${slug(id)}.json`;

async function report(results: Results, flags: LongRunFlags): Promise<void> {
  const shown = results.sections.filter(({ id }) => id.startsWith('study/risk')).flatMap(({ exhibits }) => exhibits);
  for (const exhibit of shown) if (exhibit.kind === 'table') print(`${terminalTable(exhibit)}\n`);
  const files: Record<string, string> = {};
  const claims = results.claims.map((claim) => {
    const { id, statement, reason, replay, counterexample } = claim;
    if (counterexample === undefined) return claim;
    const name = fileFor(id);
    files[name] =
      `${JSON.stringify({ formatVersion: FORMAT_VERSION, id, statement, reason, replay, counterexample })}\n`;
    return { ...claim, reason: `${reason} The case is saved in ${join(flags.out, name)}.` };
  });
  await finishRun({ ...results, claims }, flags.out, { extra: files });
  for (const { id, verdict } of claims) if (verdict === 'pass') rmSync(join(flags.out, fileFor(id)), { force: true });
}

/** `--target coverage=0.5` and the like. */
function targetsIn(texts: readonly string[] = []): Record<string, number> | undefined {
  return texts.length === 0 ? undefined : Object.fromEntries(texts.map((text) => assignment('--target', text)));
}

export function run(
  module: string | undefined,
  flags: CheckOptions & LongRunFlags & { target?: string[] },
): Promise<void> {
  return longRun(
    flags,
    (settings) => check({ ...flags, ...settings, module, targets: targetsIn(flags.target) }),
    (results) => report(results, flags),
    { waitsOnSubject: true },
  );
}
