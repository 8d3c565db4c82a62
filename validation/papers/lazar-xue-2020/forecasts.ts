import { sum } from '../../../models/numerics/statistics.js';
import { bodyRows } from '../../audit/printed-table.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatCount } from '../../engine/format.js';
import type { Evidence, Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { combined } from '../beside.js';
import { replication, type PaperContext } from '../paper.js';
import { conclusions } from './conclusions.js';
import { dataFor, dataNote, forecasterOf, type Index } from './design.js';
import { heatMaps } from './figure-1-heat-maps.js';
import { explainGaps, type LossCell } from './gaps.js';
import { indices, levels, scoreAndDiagnose, type Lookup, type Scored } from './scores.js';
import { countTables } from './tables-3-7-8-9-counts.js';
import { lossAndTestTables } from './tables-4-5-6-losses.js';
import { tolerancesFrom } from './tolerances.js';

export function lazarXueForecasts(context: PaperContext): Inquiry {
  const { tables, datasets } = context;
  const labels = bodyRows(tables[4]);
  const tasks = indices.flatMap((index) =>
    labels.flatMap((label) => {
      const { byLevel } = forecasterOf(label);
      const series = dataFor(datasets, index, label);
      return (byLevel ? levels.map((level) => [level]) : [levels]).map(
        (chosen) =>
          [
            `${label} ${index} ${byLevel ? chosen[0] : 'all'}`,
            series && (() => scoreAndDiagnose(context, series, { label, index, chosen })),
          ] as const,
      );
    }),
  );
  return replication(
    context.identity('replication/forecasts', 'Replication: 29 forecasters, four indices, four levels'),
    Object.fromEntries(tasks),
    (results): Evidence => {
      const at: Lookup = (label, index, level) =>
        (results[`${label} ${index} ${level}`] ?? results[`${label} ${index} all`])?.[level];
      const tolerances = tolerancesFrom(labels, at);
      const { losses, tests } = lossAndTestTables(context, at, tolerances);
      const cells = losses.flatMap((table, position) =>
        table.cells.map((cell) => ({ ...cell, level: levels[position] })),
      );
      const lossCells = cells.map(({ row: label, column, level, published }): LossCell => {
        const index = column.split(' ')[1] as Index;
        const scored = at(label, index, level) as Scored;
        return { label, index, level, published, losses: scored.losses, ...scored.diagnosis };
      });
      const all = Object.values(results).flatMap((byLevel) => Object.values(byLevel ?? {}));
      const scatter: Exhibit = {
        kind: 'chart',
        mark: 'dot',
        title: 'Mean FZ0 loss: ours less the published',
        x: { label: 'published loss' },
        y: { label: 'difference' },
        rule: 0,
        band: { lower: -0.02, upper: 0.02 },
        points: cells.map(({ level, published, ours }) => ({ series: level, x: published, y: ours.value - published })),
      };
      const schedule = byProfile(
        context,
        'every 250 days (the full profile refits every 5, as the paper does)',
        'every 5 days',
      );
      const flags = `${formatCount(sum(all.map(({ flagged }) => flagged)))} of ${formatCount(sum(all.map((scored) => scored.losses.length)))} forecasts are flagged for an early or failed refit.`;
      return combined(
        `${dataNote(datasets)} A window of 2,000 days, refitted ${schedule}. ${flags}`,
        { findings: conclusions(context, labels, at, losses), exhibits: [scatter] },
        ...losses,
        explainGaps(lossCells, context.profile === 'full'),
        ...tests,
        ...countTables(context, labels, at, tolerances),
        { exhibits: heatMaps(labels, at) },
      );
    },
  );
}
