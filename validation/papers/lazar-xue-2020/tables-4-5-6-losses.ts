import { mean } from '../../../models/numerics/statistics.js';
import { beside, type ComparedTable, type Ours } from '../beside.js';
import type { PaperContext } from '../paper.js';
import { NEEDS_DATA, type Index } from './design.js';
import { levels, type Lookup } from './scores.js';

export function lossAndTestTables(
  { tables }: PaperContext,
  at: Lookup,
): { losses: ComparedTable[]; tests: ComparedTable[] } {
  const byLevel = levels.slice(0, 3).map((level, position) => {
    const table = tables[4 + position];
    const ours = (label: string, column: string): Ours | string => {
      const [figure, index] = column.split(' ');
      const scored = at(label, index as Index, level);
      if (!scored) return NEEDS_DATA;
      if (figure === 'loss') return { value: mean(scored.losses), tolerance: label.startsWith('RW') ? 0.003 : 0.02 };
      const value = scored.pValues[figure];
      return { value, agrees: (published) => parseFloat(published) < 0.05 === value < 0.05 };
    };
    return {
      losses: beside({
        table,
        columns: table.columns.slice(0, 4),
        title: `mean FZ0 loss at ${level}`,
        note: 'Tolerance 0.003 for historical simulation, and 0.02 otherwise.',
        ours,
      }),
      tests: beside({
        table,
        columns: table.columns.slice(4),
        title: `DQ and DES p-values at ${level}`,
        note: 'A p-value matches if it falls on the same side of 5%.',
        ours,
      }),
    };
  });
  return { losses: byLevel.map(({ losses }) => losses), tests: byLevel.map(({ tests }) => tests) };
}
