import { resolve } from 'node:path';
import { buildPublicData } from '../../library/operations/public-data.js';
import { InputError } from '../../models/input-error.js';
import { terminalTable } from '../../reports/terminal.js';
import { RECIPES } from '../../validation/data/public/build.js';
import { cacheFolder } from '../../validation/data/public/cache.js';
import { PUBLIC_FILES } from '../../validation/data/public/files.js';
import { printable, shellWord } from '../../validation/engine/format.js';
import { prepareFolder } from '../finish-run.js';
import { note, print, writing } from '../output.js';

function credits(built: readonly string[]): string {
  const recipes = RECIPES.filter(({ file }) => built.includes(file));
  const creditOf = ({ needs }: (typeof RECIPES)[number]): string => PUBLIC_FILES[needs[0]].credit;
  const all = [...new Set(recipes.map(creditOf))];
  const rows = recipes.map((recipe) => [
    recipe.file,
    recipe.needs.map((name) => PUBLIC_FILES[name].path.split('/', 2).join('/')).join(', '),
    `[${all.indexOf(creditOf(recipe)) + 1}]`,
  ]);
  const title = 'The data belongs to its sources; credit them';
  return [
    terminalTable({ kind: 'table', title, columns: ['Series', 'From, on GitHub', 'Credit'], rows }),
    ...all.map((credit, index) => `[${index + 1}] ${credit}`),
  ].join('\n');
}

export async function run({ dir = cacheFolder(), mirror }: { dir?: string; mirror?: string }): Promise<void> {
  // The proxy agent calls itself experimental.
  process.removeAllListeners('warning');
  await prepareFolder(dir);
  const { built, failures } = await writing(dir, () => buildPublicData({ folder: dir, mirror, note }));
  const use = resolve(dir) === cacheFolder() ? 'find them there' : `take them with --data ${shellWord(dir)}`;
  if (built.length > 0)
    print(
      `${credits(built)}\n\n${printable(`Built ${built.length} series in ${dir}; validate and replicate ${use}.`)}`,
    );
  if (failures.length > 0)
    throw new InputError(
      `${failures.join('\n')}\n${RECIPES.length - built.length} of ${RECIPES.length} series could not be built, and nothing that was there is lost. Run the command again, or name another source with --mirror.`,
    );
}
