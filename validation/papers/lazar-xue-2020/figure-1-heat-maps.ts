import type { Chart } from '../../engine/claim.js';
import { contest } from '../variance-contest.js';
import { levels, type Lookup, type Scored } from './scores.js';

export function heatMaps(labels: readonly string[], at: Lookup): Chart[] {
  return levels.flatMap((level): Chart[] => {
    const scored = labels.flatMap((label) =>
      at(label, 'S&P', level) ? [{ label, losses: (at(label, 'S&P', level) as Scored).losses }] : [],
    );
    const days = Math.min(...scored.map(({ losses }) => losses.length));
    const points = scored.flatMap((row) =>
      scored.map((column) => ({
        x: column.label,
        y: row.label,
        value:
          row === column ? undefined : contest(row.losses.subarray(-days), column.losses.subarray(-days)).statistic,
      })),
    );
    const colour = {
      label: 'Diebold-Mariano statistic, row less column: blue where the row has the lower loss',
      limit: 3,
    };
    return scored.length > 1
      ? [
          {
            kind: 'chart',
            mark: 'heat',
            title: `Figure 1, from our data: the S&P 500 at ${level}`,
            x: { label: '' },
            y: { label: '' },
            colour,
            points,
          },
        ]
      : [];
  });
}
