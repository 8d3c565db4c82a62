import { RandomStream } from '../../../models/numerics/random-stream.js';
import { normalQuantile } from '../../../models/numerics/special.js';
import { mean } from '../../../models/numerics/statistics.js';
import type { Series } from '../../../models/series.js';
import { cellAt } from '../../audit/printed-table.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { backtestData, type ForecastRecord } from '../../statistics/backtests/backtest.js';
import { backtests } from '../../statistics/backtests/suite.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { rolling } from '../../subjects/rolling.js';
import type { PaperContext } from '../paper.js';
import { forecasterOf, INDICES, LEVELS, otherVintage, WINDOW, type Index } from './design.js';
import { FAR, type LossCell } from './gaps.js';

export type Level = keyof typeof LEVELS;

export const levels = Object.keys(LEVELS) as Level[];

export const indices = Object.keys(INDICES) as Index[];

/** One forecaster on one index at one level. */
export interface Scored {
  readonly losses: Float64Array;
  readonly pValues: Readonly<Record<string, number>>;
  readonly flagged: number;
  /** On the S&P 500: how far the mean loss and each test's normal score move when the same forecasts meet the other vintage of the returns. */
  readonly shifts?: Readonly<Record<string, number>>;
  readonly diagnosis?: Pick<LossCell, 'neverRefitted' | 'otherSeeds'>;
}

export type Lookup = (label: string, index: Index, level: Level) => Scored | undefined;

/** The two-sided normal statistic with this p-value. On that scale a change of data moves large and small p-values alike. */
export function normalScore(pValue: number): number {
  return -normalQuantile(Math.max(pValue, 5e-4) / 2);
}

function scoreRecord(record: ForecastRecord): Pick<Scored, 'losses' | 'pValues'> {
  const data = backtestData(record);
  const pValues = Object.entries({ UC: 'kupiec', DQ: 'dqLazarXue', DES: 'desLazarXue' }).map(
    ([name, id]) => [name, { pValue: NaN, ...backtests[id].run(data, new RandomStream()) }.pValue] as const,
  );
  return { losses: dailyLosses('fz0', data), pValues: Object.fromEntries(pValues) };
}

export function scoreForecaster(
  series: Series,
  settings: Parameters<typeof rolling>[1],
  chosen: readonly Level[],
  otherReturns?: Float64Array,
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
    const against = (returns: Float64Array): ReturnType<typeof scoreRecord> =>
      scoreRecord({ level: LEVELS[level], returns: returns.subarray(WINDOW), valueAtRisk, expectedShortfall });
    const [own, other] = [against(series.returns), otherReturns && against(otherReturns)];
    const shifts = other && {
      loss: Math.abs(mean(other.losses) - mean(own.losses)),
      ...Object.fromEntries(
        Object.entries(own.pValues).map(([test, pValue]) => [
          test,
          Math.abs(normalScore(other.pValues[test]) - normalScore(pValue)),
        ]),
      ),
    };
    return [level, { ...own, shifts, flagged: forecasts.filter(({ flag }) => flag).length }];
  });
  return Object.fromEntries(scores);
}

/** One forecaster on one index by the paper's design, and by the other designs that `explainGaps` sets beside it. */
export function scoreAndDiagnose(
  context: PaperContext,
  series: Series,
  { label, index, chosen }: { label: string; index: Index; chosen: readonly Level[] },
): Record<string, Scored> {
  const { choice, byLevel } = forecasterOf(label);
  const design = byProfile(context, { refit: 250, draws: 300, keep: 1 }, { refit: 5, draws: 2000, keep: 3 });
  const settings = { window: WINDOW, ...design, seed: context.seed, ...choice };
  const lossWith = (change: Partial<typeof settings>, level: Level): number =>
    mean(scoreForecaster(series, { ...settings, ...change }, [level])[level].losses);
  const scores = scoreForecaster(
    series,
    settings,
    chosen,
    index === 'S&P' ? otherVintage(context.datasets, series) : undefined,
  );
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
