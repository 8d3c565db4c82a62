import { RandomStream } from '../../../models/numerics/random-stream.js';
import { mean, median, sum } from '../../../models/numerics/statistics.js';
import type { Series } from '../../../models/series.js';
import { bodyRows, cellAt } from '../../audit/printed-table.js';
import type { Chart, Exhibit, Finding } from '../../engine/claim.js';
import { formatCount, formatNumber } from '../../engine/format.js';
import type { Check, Evidence } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { backtestData } from '../../statistics/backtests/backtest.js';
import { backtests } from '../../statistics/backtests/suite.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { modelConfidenceSet } from '../../statistics/comparison/model-confidence-set.js';
import { rolling } from '../../subjects/rolling.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { beside, combined, type ComparedTable, type Ours } from '../beside.js';
import { dataFor, dataNote, forecasterOf, INDICES, LEVELS, NEEDS_DATA, SOURCE, WINDOW, type Index } from './design.js';
import { explainGaps, FAR, type LossCell } from './gaps.js';
import { contest } from '../variance-contest.js';

type Level = keyof typeof LEVELS;
const levels = Object.keys(LEVELS) as Level[];
const indices = Object.keys(INDICES) as Index[];

/** One forecaster on one index at one level. */
export interface Scored {
  readonly losses: Float64Array;
  readonly pValues: Readonly<Record<string, number>>;
  readonly flagged: number;
  readonly diagnosis?: Pick<LossCell, 'neverRefitted' | 'otherSeeds'>;
}

type Lookup = (label: string, index: Index, level: Level) => Scored | undefined;

export function scoreForecaster(
  series: Series,
  settings: Parameters<typeof rolling>[1],
  chosen: readonly Level[],
): Record<string, Scored> {
  const forecasts = rolling(series, {
    ...settings,
    firstOrigin: WINDOW,
    levels: chosen.map((level) => LEVELS[level]),
  }).slice(0, -1);
  const scores = chosen.map((level, position): [string, Scored] => {
    const [valueAtRisk, expectedShortfall] = (['valueAtRisk', 'expectedShortfall'] as const).map((key) =>
      forecasts.map(({ risk }) => risk[position][key]),
    );
    const data = backtestData({
      level: LEVELS[level],
      returns: series.returns.subarray(WINDOW),
      valueAtRisk,
      expectedShortfall,
    });
    const pValues = Object.entries({ UC: 'kupiec', DQ: 'dqLazarXue', DES: 'desLazarXue' }).map(([name, id]) => [
      name,
      { pValue: NaN, ...backtests[id].run(data, new RandomStream()) }.pValue,
    ]);
    return [
      level,
      {
        losses: dailyLosses('fz0', data),
        pValues: Object.fromEntries(pValues) as Record<string, number>,
        flagged: forecasts.filter(({ flag }) => flag).length,
      },
    ];
  });
  return Object.fromEntries(scores);
}

/** A figure summed or averaged over the four indices, if all four have it. */
function overIndices(figure: (index: Index) => number | undefined, tolerance: number, combine = sum): Ours | string {
  const values = indices.flatMap((index) => figure(index) ?? []);
  return values.length === indices.length ? { value: combine(values), tolerance } : NEEDS_DATA;
}

function lossAndTestTables({ tables }: PaperContext, at: Lookup): { losses: ComparedTable[]; tests: ComparedTable[] } {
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

function countTables(context: PaperContext, labels: readonly string[], at: Lookup): ComparedTable[] {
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

function heatMaps(labels: readonly string[], at: Lookup): Chart[] {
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
            title: `Figure 1: the S&P 500 at ${level}`,
            x: { label: '' },
            y: { label: '' },
            colour,
            points,
          },
        ]
      : [];
  });
}

function conclusions(labels: readonly string[], at: Lookup, compared: readonly ComparedTable[]): Finding[] {
  const cases = indices.flatMap((index) => levels.map((level) => ({ index, level })));
  const gains = (pairs: readonly (readonly string[])[]): number[] =>
    cases
      .flatMap(({ index, level }) =>
        pairs
          .map((pair) => pair.map((label) => mean(at(label, index, level)?.losses ?? [])))
          .map(([better, worse]) => worse - better),
      )
      .filter(Number.isFinite);
  const realized = labels.filter((label) => forecasterOf(label).choice.realized);
  const judged = (
    id: string,
    statement: string,
    rivals: string,
    differences: readonly number[],
    share: number,
  ): Finding => {
    const wins = differences.filter((difference) => difference > 0).length;
    const reason =
      differences.length === 0
        ? NEEDS_DATA
        : `The loss is lower than that of ${rivals} in ${wins} of ${differences.length} cases, by ${formatNumber(mean(differences), 2)} on average.`;
    return conclusion({
      id,
      statement,
      source: SOURCE,
      evidence: 'replication',
      held: differences.length === 0 ? undefined : wins >= share * differences.length,
      reason,
    });
  };
  const gaps = (cells: ComparedTable['cells']): number[] =>
    cells.map(({ published, ours }) => Math.abs(ours.value - published));
  const cells = compared.flatMap((table) => table.cells);
  const historical = gaps(cells.filter(({ row }) => row.startsWith('RW')));
  return [
    judged(
      'realized-lowers-loss',
      'Realized measures lower the FZ0 loss of the GAS-FZ models in most cases',
      'their plain twins',
      gains(realized.map((label) => [label, label.replace(/-R[VN]\d+$/, '')])),
      0.75,
    ),
    judged(
      'realized-beats-garch',
      'GAS-FZ models with realized measures beat GARCH and historical simulation',
      'GARCH-Skt and RW-125',
      gains(
        realized.flatMap((label) => [
          [label, 'GARCH-Skt'],
          [label, 'RW-125'],
        ]),
      ),
      0.75,
    ),
    judged(
      'heavy-is-hard-to-beat',
      'HEAVY with skew-t shocks is hard to beat',
      'the realized GAS-FZ models',
      gains(realized.map((label) => ['HEAVY-Skt-RV5', label])),
      0.4,
    ),
    conclusion({
      id: 'losses-come-back',
      statement: 'The losses of Tables 4 to 6 come back, to a median absolute difference of at most 0.02',
      source: SOURCE,
      evidence: 'replication',
      held: median(gaps(cells)) <= 0.02,
      reason: `Over ${cells.length} cells the median is ${formatNumber(median(gaps(cells)), 2)}, and ${gaps(cells).filter((gap) => gap > FAR).length} are further off than ${FAR}. Historical simulation is off by at most ${formatNumber(Math.max(...historical), 2)}.`,
    }),
  ];
}

/** One forecaster on one index by the paper's design, and by the other designs that `explainGaps` sets beside it. */
function scoreAndDiagnose(
  context: PaperContext,
  series: Series,
  { label, index, chosen }: { label: string; index: Index; chosen: readonly Level[] },
): Record<string, Scored> {
  const { choice, byLevel } = forecasterOf(label);
  const design = byProfile(context, { refit: 250, draws: 300, keep: 1 }, { refit: 5, draws: 2000, keep: 3 });
  const settings = { window: WINDOW, ...design, seed: context.seed, ...choice };
  const lossWith = (change: Partial<typeof settings>, level: Level): number =>
    mean(scoreForecaster(series, { ...settings, ...change }, [level])[level].losses);
  const scores = scoreForecaster(series, settings, chosen);
  for (const level of chosen.filter((each) => each !== '10%')) {
    const published = cellAt(context.tables[4 + levels.indexOf(level)], label, `loss ${index}`)?.value ?? NaN;
    const isBenchmark = choice.model !== 'historical' && !choice.realized;
    const isFar = context.profile === 'full' && Math.abs(mean(scores[level].losses) - published) > FAR;
    const diagnosis = {
      neverRefitted: isBenchmark ? lossWith({ refit: series.returns.length, mean: 'zero' }, level) : undefined,
      otherSeeds:
        isFar && byLevel ? [1, 2, 3].map((offset) => lossWith({ seed: context.seed + offset }, level)) : undefined,
    };
    scores[level] = { ...scores[level], diagnosis };
  }
  return scores;
}

export function lazarXueForecasts(context: PaperContext): Check {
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
      const { losses, tests } = lossAndTestTables(context, at);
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
        { findings: conclusions(labels, at, losses), exhibits: [scatter] },
        ...losses,
        explainGaps(lossCells, context.profile === 'full'),
        ...tests,
        ...countTables(context, labels, at),
        { exhibits: heatMaps(labels, at) },
      );
    },
  );
}
