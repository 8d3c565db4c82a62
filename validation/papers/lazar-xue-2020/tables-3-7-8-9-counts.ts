import { mean, sum } from '../../../models/numerics/statistics.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { modelConfidenceSet } from '../../statistics/comparison/model-confidence-set.js';
import { beside, type ComparedTable, type Ours } from '../beside.js';
import type { PaperContext } from '../paper.js';
import { NEEDS_DATA, standInFor, standInForTest, type Index } from './design.js';
import { indices, levels, type Level, type Lookup } from './scores.js';
import type { Tolerances } from './tolerances.js';

/** A figure summed over the four indices, or times `weight`, if all four have it. Their tolerances add. */
function overIndices(
  figure: (index: Index) => (Ours & { tolerance?: number }) | undefined,
  weight = 1,
): (Ours & { tolerance: number }) | string {
  const parts = indices.flatMap((index) => figure(index) ?? []);
  if (parts.length < indices.length) return NEEDS_DATA;
  return {
    value: weight * sum(parts.map(({ value }) => value)),
    tolerance: weight * sum(parts.map(({ tolerance = 0 }) => tolerance)),
    standIn: parts.find(({ standIn }) => standIn)?.standIn,
  };
}

export function countTables(
  context: PaperContext,
  labels: readonly string[],
  at: Lookup,
  tolerances: Tolerances,
): ComparedTable[] {
  const { tables, seed } = context;
  const present = (index: Index, level: Level): string[] => labels.filter((label) => at(label, index, level));
  const rejections = (label: string, level: string, test: string, significance: string): Ours | string =>
    overIndices((index) => {
      const pValue = at(label, index, level as Level)?.pValues[test];
      if (pValue === undefined) return undefined;
      const threshold = parseFloat(significance) / 100;
      const { lower, upper } = tolerances.pValue(label, test, level as Level)(pValue);
      return {
        value: Number(pValue < threshold),
        tolerance: Number(lower < threshold && upper >= threshold),
        standIn: standInForTest(context, index, label),
      };
    });
  const rivalsStandIn = (index: Index, level: Level): string | undefined =>
    present(index, level).length < labels.length
      ? 'The set is over the forecasters that we have data for, so a model has fewer rivals than in the paper.'
      : standInFor(context, index, 'GAS-1F');
  const rank = (label: string, index: Index, level: Level): (Ours & { tolerance: number }) | undefined => {
    if (present(index, level).length < labels.length) return undefined;
    const gaps = labels.map(
      (other) => mean(at(other, index, level)?.losses ?? []) - mean(at(label, index, level)?.losses ?? []),
    );
    const near = gaps.filter((gap) => Math.abs(gap) <= tolerances.loss(label, level)).length - 1;
    return { value: gaps.filter((gap) => gap <= 0).length, tolerance: near, standIn: rivalsStandIn(index, level) };
  };
  const sets = new Map<string, readonly string[]>();
  const inSet = (
    label: string,
    index: Index,
    level: Level,
    statistic: 'range' | 'semi-quadratic',
  ): Omit<Ours, 'tolerance'> | undefined => {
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
    return { value: Number(sets.get(key)?.includes(label)), standIn: rivalsStandIn(index, level) };
  };
  const averageRank = (label: string, level: Level): Ours | string =>
    overIndices((index) => rank(label, index, level), 1 / indices.length);
  const counted = 'A count may be off by the number of indices whose p-value is within tolerance of the threshold.';
  return [
    beside({
      table: tables[3],
      note: counted,
      ours: (label, column) => rejections(label, column.split(' ')[0], 'UC', column.split(' ')[2]),
    }),
    beside({
      table: tables[7],
      note: counted,
      ours: (label, column) => rejections(label, column.split(' ')[0], column.split(' ')[1], column.split(' ')[3]),
    }),
    beside({
      table: tables[8],
      note: 'A rank needs all 29 forecasters, and may be off by the number of rivals whose loss is within tolerance.',
      ours(label, column) {
        const [level, index] = column.split(' ') as [Level, Index | 'average' | 'rank'];
        if (index !== 'average' && index !== 'rank') return rank(label, index, level) ?? NEEDS_DATA;
        const own = averageRank(label, level);
        return index === 'average' || typeof own === 'string'
          ? own
          : { ...own, value: labels.filter((other) => (averageRank(other, level) as Ours).value <= own.value).length };
      },
    }),
    beside({
      table: tables[9],

      ours(label, column) {
        const [statistic, level] = column.split(' ') as ['range' | 'semi-quadratic', Level | 'total'];
        const counts = (level === 'total' ? levels : [level]).map((each) =>
          overIndices((index) => inSet(label, index, each, statistic)),
        );
        return (
          counts.find((count) => typeof count === 'string') ?? {
            value: sum(counts.map((count) => (count as Ours).value)),
            standIn: (counts[0] as Ours).standIn,
          }
        );
      },
    }),
  ];
}
