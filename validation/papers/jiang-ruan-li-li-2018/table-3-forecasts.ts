import { mean } from '../../../models/numerics/statistics.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { modelConfidenceSet } from '../../statistics/comparison/model-confidence-set.js';
import { rolling } from '../../subjects/rolling.js';
import { beside, combined } from '../beside.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { dataFor, MODELS, NEEDS_BARS, OUT_OF_SAMPLE, SOURCE } from './design.js';

export function jiangForecasts(context: PaperContext): Inquiry {
  const { tables, seed } = context;
  const names = Object.keys(MODELS);
  const losses = tables[3].columns.slice(0, -1);
  const refit = byProfile(context, 32, 1);
  const windows = {
    'all days before, moving': {},
    'all days before, expanding': { expanding: true },
    '500 days': { window: 500 },
    '250 days': { window: 250 },
  };
  const task = (name: string, design: object): (() => number[]) | undefined => {
    const series = dataFor(context, name, true);
    const firstOrigin = (series?.returns.length ?? 0) - OUT_OF_SAMPLE;
    const settings = {
      ...MODELS[name],
      distribution: 'nig',
      mean: 'zero',
      window: firstOrigin,
      firstOrigin,
      refit,
      seed,
      ...design,
    } as const;
    return series && firstOrigin >= settings.window
      ? () =>
          rolling(series, settings)
            .slice(0, -1)
            .map(({ variance = NaN }) => variance)
      : undefined;
  };
  const tasks = Object.fromEntries(
    Object.entries(windows).flatMap(([window, design]) =>
      names.map((name) => [`${window}: ${name}`, task(name, design)]),
    ),
  );
  return replication(
    context.identity('replication/forecasts', 'Replication: the model confidence set'),
    tasks,
    (forecasts) => {
      const available = Object.keys(windows).filter((window) => names.every((name) => forecasts[`${window}: ${name}`]));
      const sets = available.map((window) =>
        Object.fromEntries(
          ['RV', 'RK'].flatMap((proxyName) =>
            losses.map((loss) => {
              const proxy = dataFor(context, `RG(${proxyName})`, true)?.measure?.subarray(-OUT_OF_SAMPLE);
              const daily = Object.fromEntries(
                names.map((name) => [name, dailyLosses(loss, { proxy, variance: forecasts[`${window}: ${name}`] })]),
              );
              return [
                `${proxyName} ${loss}`,
                modelConfidenceSet(daily, { seed, resamples: byProfile(context, 1000, 10_000) }).pValues,
              ];
            }),
          ),
        ),
      );
      const grade = (set: (typeof sets)[number], name: string, proxies: readonly string[]): number =>
        100 * mean(proxies.flatMap((proxy) => losses.map((loss) => Number(set[`${proxy} ${loss}`][name] >= 0.1))));
      const table = beside({
        table: tables[3],
        note: 'A cell matches if both keep the model or both eliminate it; a grade, within 25 points.',
        ours(row, column) {
          if (sets.length === 0) return NEEDS_BARS;
          const [name, proxy] = row.split(' by ');
          if (column === 'grade') return { value: grade(sets[0], name, [proxy]), tolerance: 25 };
          const value = sets[0][`${proxy} ${column}`][name];
          return { value, agrees: (published) => (published === 'ELI') === value < 0.1 };
        },
      });
      const overall = (name: string): number => grade(sets[0], name, ['RV', 'RK']);
      const finding = conclusion({
        id: 'res-forecasts-best',
        statement: 'Realized expected shortfall gives the best volatility forecasts',
        source: `${SOURCE}, Table 3`,
        evidence: 'replication',
        held:
          sets.length > 0 ? names.every((name) => name === 'RG(RES)' || overall(name) < overall('RG(RES)')) : undefined,
        reason:
          sets.length > 0
            ? `Percent of the 18 confidence sets that hold each model: ${names.map((name) => `${name} ${formatNumber(overall(name), 2)}`).join(', ')}.`
            : NEEDS_BARS,
      });
      const robustness: Exhibit = {
        kind: 'table',
        title: 'Section 4.3: percent of the 18 confidence sets that hold each model, by estimation window',
        columns: ['Window', ...names],
        rows: available.map((window, index) => [
          window,
          ...names.map((name) => Math.round(grade(sets[index], name, ['RV', 'RK']))),
        ]),
      };
      const summary = `A stand-in: the last ${OUT_OF_SAMPLE} days of the SPY bars, as many as the paper’s six months, refitted every ${refit === 1 ? 'day' : `${refit} days (daily in the full profile)`}.`;
      return combined(summary, { findings: [finding] }, table, { exhibits: sets.length > 0 ? [robustness] : [] });
    },
  );
}
