import { mean, sum } from '../../../models/numerics/statistics.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { modelConfidenceSet } from '../../statistics/comparison/model-confidence-set.js';
import { beside, type ComparedTable, type Ours } from '../beside.js';
import type { PaperContext } from '../paper.js';
import { NEEDS_DATA, type Index } from './design.js';
import { indices, levels, type Level, type Lookup } from './scores.js';

/** A figure summed or averaged over the four indices, if all four have it. */
function overIndices(figure: (index: Index) => number | undefined, tolerance: number, combine = sum): Ours | string {
  const values = indices.flatMap((index) => figure(index) ?? []);
  return values.length === indices.length ? { value: combine(values), tolerance } : NEEDS_DATA;
}

export function countTables(context: PaperContext, labels: readonly string[], at: Lookup): ComparedTable[] {
  const { tables, seed } = context;
  const present = (index: Index, level: Level): string[] => labels.filter((label) => at(label, index, level));
  const rejections = (label: string, level: string, test: string, significance: string): Ours | string =>
    overIndices((index) => {
      const pValue = at(label, index, level as Level)?.pValues[test];
      return pValue === undefined ? undefined : Number(pValue < parseFloat(significance) / 100);
    }, 1);
  const rank = (label: string, index: Index, level: Level): number | undefined => {
    const loss = (name: string): number => mean(at(name, index, level)?.losses ?? []);
    return present(index, level).length === labels.length
      ? labels.filter((other) => loss(other) <= loss(label)).length
      : undefined;
  };
  const sets = new Map<string, readonly string[]>();
  const inSet = (
    label: string,
    index: Index,
    level: Level,
    statistic: 'range' | 'semi-quadratic',
  ): number | undefined => {
    const key = `${index} ${level} ${statistic}`;
    if (!indices.every((each) => at(label, each, level))) return undefined;
    if (!sets.has(key)) {
      const models = present(index, level);
      const days = Math.min(...models.map((name) => at(name, index, level)?.losses.length ?? 0));
      const losses = Object.fromEntries(
        models.map((name) => [name, at(name, index, level)?.losses.subarray(-days) ?? []]),
      );
      sets.set(
        key,
        modelConfidenceSet(losses, {
          statistic,
          confidence: 0.75,
          blockLength: 12,
          resamples: byProfile(context, 1000, 10_000),
          seed,
        }).included,
      );
    }
    return Number(sets.get(key)?.includes(label));
  };
  const averageRank = (label: string, level: Level): Ours | string =>
    overIndices((index) => rank(label, index, level), 4, mean);
  return [
    beside({
      table: tables[3],
      note: 'Tolerance 1.',
      ours: (label, column) => rejections(label, column.split(' ')[0], 'UC', column.split(' ')[2]),
    }),
    beside({
      table: tables[7],
      note: 'Tolerance 1.',
      ours: (label, column) => rejections(label, column.split(' ')[0], column.split(' ')[1], column.split(' ')[3]),
    }),
    beside({
      table: tables[8],
      note: 'Tolerance 5 places. A rank needs all 29 forecasters.',
      ours(label, column) {
        const [level, index] = column.split(' ') as [Level, Index | 'average' | 'rank'];
        if (index !== 'average' && index !== 'rank') {
          const value = rank(label, index, level);
          return value === undefined ? NEEDS_DATA : { value, tolerance: 5 };
        }
        const own = averageRank(label, level);
        return index === 'average' || typeof own === 'string'
          ? own
          : {
              value: labels.filter((other) => (averageRank(other, level) as Ours).value <= own.value).length,
              tolerance: 5,
            };
      },
    }),
    beside({
      table: tables[9],
      note: 'Each set is over the forecasters available for that index, so a model has fewer rivals than in the paper. Tolerance 1, and 3 for a total.',
      ours(label, column) {
        const [statistic, level] = column.split(' ') as ['range' | 'semi-quadratic', Level | 'total'];
        const counts = (level === 'total' ? levels : [level]).map((each) =>
          overIndices((index) => inSet(label, index, each, statistic), 1),
        );
        return (
          counts.find((count) => typeof count === 'string') ?? {
            value: sum(counts.map((count) => (count as Ours).value)),
            tolerance: level === 'total' ? 3 : 1,
          }
        );
      },
    }),
  ];
}
