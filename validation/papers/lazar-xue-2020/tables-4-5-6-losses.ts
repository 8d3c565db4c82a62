import { mean } from '../../../models/numerics/statistics.js';
import { formatNumber } from '../../engine/format.js';
import type { Evidence } from '../../engine/inquiry.js';
import { beside, sameDecisions, type ComparedTable, type Ours } from '../beside.js';
import type { PaperContext } from '../paper.js';
import { NEEDS_DATA, standInFor, standInForTest, type Index } from './design.js';
import { levels, type Lookup } from './scores.js';
import type { Tolerances } from './tolerances.js';

export function lossAndTestTables(
  context: PaperContext,
  at: Lookup,
  tolerances: Tolerances,
): { losses: ComparedTable[]; tests: Evidence[] } {
  const byLevel = levels.slice(0, 3).map((level, position) => {
    const table = context.tables[4 + position];
    const ours = (label: string, column: string): Ours | string => {
      const [figure, index] = column.split(' ') as [string, Index];
      const scored = at(label, index, level);
      if (!scored) return NEEDS_DATA;
      const standIn = standInFor(context, index, label);
      if (figure === 'loss') return { value: mean(scored.losses), tolerance: tolerances.loss(label, level), standIn };
      const value = scored.pValues[figure];
      return Number.isNaN(value)
        ? 'Our forecasts have too few violations for the test.'
        : {
            value,
            isPValue: true,
            tolerance: tolerances.pValue(label, figure, level),
            standIn: standInForTest(context, index, label),
          };
    };
    const shift = (figure: string): string => formatNumber(tolerances.measured(figure, level), 2);
    const losses = beside({
      table,
      columns: table.columns.slice(0, 4),
      title: `mean FZ0 loss at ${level}`,
      note: `Tolerance: 0.003 for historical simulation; otherwise the most that another vintage of the S&P 500’s returns moves a loss (${shift('loss')}), up to 0.02.`,
      ours,
    });
    const tests = beside({
      table,
      columns: table.columns.slice(4),
      title: `DQ and DES p-values at ${level}`,
      note: `Both use Newey and West’s covariance with 20 lags. Tolerance: 0.002 for historical simulation; otherwise the most that the other vintage moves the p-value’s normal score (DQ ${shift('DQ')}, DES ${shift('DES')}).`,
      ours,
    });
    return { losses, tests: [tests, sameDecisions(table, tests.cells)] };
  });
  return { losses: byLevel.map(({ losses }) => losses), tests: byLevel.flatMap(({ tests }) => tests) };
}
