import { mean } from '../../../models/numerics/statistics.js';
import type { Table } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { timeChart } from '../../engine/time-chart.js';
import { dailyLosses } from '../../statistics/comparison/losses.js';
import { modelConfidenceSet } from '../../statistics/comparison/model-confidence-set.js';
import { rolling } from '../../subjects/rolling.js';
import { beside, combined, sameDecisions } from '../beside.js';
import { conclusion } from '../conclusion.js';
import { replication, type PaperContext } from '../paper.js';
import { dataFor, MODELS, NEEDS_BARS, OUT_OF_SAMPLE, SOURCE, STAND_IN } from './design.js';

/** Section 4.3's windows. The bars are too few for the longer ones, so those run on the index, without the three risk measures. */
const WINDOWS = {
  'all days before, moving': {},
  'all days before, expanding': { expanding: true },
  '500 days': { window: 500 },
  '1,000 days': { window: 1000 },
};
const MAIN = 'SPY bars, all days before, moving';

/** p-values of the confidence set by model, for each proxy and loss. */
type Sets = Record<string, Readonly<Record<string, number>>>;

const share = (sets: Sets, name: string, proxy = ''): number =>
  100 * mean(Object.entries(sets).flatMap(([key, set]) => (key.startsWith(proxy) ? [Number(set[name] >= 0.1)] : [])));

export function jiangForecasts(context: PaperContext): Inquiry {
  const { tables, seed } = context;
  const losses = tables[3].columns.slice(0, -1);
  const refit = byProfile(context, 32, 1);
  const designs = [true, false].flatMap((onBars) =>
    Object.entries(WINDOWS).map(([window, design]) => ({
      label: `${onBars ? 'SPY bars' : 'S&P 500'}, ${window}`,
      onBars,
      design,
      names: Object.keys(MODELS).slice(0, onBars ? undefined : 4),
    })),
  );
  const task = (name: string, onBars: boolean, design: object): (() => number[]) | undefined => {
    const series = dataFor(context, name, onBars);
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
    return series && dataFor(context, 'RG(RK)', onBars) && firstOrigin >= settings.window
      ? () =>
          rolling(series, settings)
            .slice(0, -1)
            .map(({ variance = NaN }) => variance)
      : undefined;
  };
  const tasks = Object.fromEntries(
    designs.flatMap(({ label, onBars, design, names }) =>
      names.map((name) => [`${label}: ${name}`, task(name, onBars, design)]),
    ),
  );
  return replication(
    context.identity('replication/forecasts', 'Replication: the model confidence set'),
    tasks,
    (forecasts) => {
      const proxyOf = (name: string, onBars: boolean): Float64Array | undefined =>
        dataFor(context, `RG(${name})`, onBars)?.measure?.subarray(-OUT_OF_SAMPLE);
      const results = designs
        .filter(({ label, names }) => names.every((name) => forecasts[`${label}: ${name}`]))
        .map(({ label, onBars, names }) => {
          const sets = ['RV', 'RK'].flatMap((proxy) =>
            losses.map((loss) => {
              const daily = names.map(
                (name) =>
                  [
                    name,
                    dailyLosses(loss, { proxy: proxyOf(proxy, onBars), variance: forecasts[`${label}: ${name}`] }),
                  ] as const,
              );
              return [
                `${proxy} ${loss}`,
                modelConfidenceSet(Object.fromEntries(daily), { seed, resamples: byProfile(context, 1000, 10_000) })
                  .pValues,
              ] as const;
            }),
          );
          return { label, names, sets: Object.fromEntries(sets) };
        });
      const main = results.find(({ label }) => label === MAIN)?.sets;
      const table = beside({
        table: tables[3],
        standIn: STAND_IN,
        ours(row, column) {
          if (!main) return NEEDS_BARS;
          const [name, proxy] = row.split(' by ');
          return column === 'grade'
            ? { value: share(main, name, proxy) }
            : { value: main[`${proxy} ${column}`][name], isPValue: true };
        },
      });
      const names = Object.keys(MODELS);
      const finding = conclusion({
        id: 'res-forecasts-best',
        statement: 'Realized expected shortfall gives the best volatility forecasts',
        source: `${SOURCE}, sections 4.2 and 5`,
        evidence: 'replication',
        basis: main ? 'other' : 'none',
        // Staying in the set beside others decides nothing; being eliminated by most losses does.
        held:
          main &&
          (share(main, 'RG(RES)') < 50
            ? false
            : names.every((name) => name === 'RG(RES)' || share(main, name) < 50) || undefined),
        reason: main
          ? `Percent of the 18 confidence sets that hold each model: ${names.map((name) => `${name} ${formatNumber(share(main, name), 2)}`).join(', ')}. Our ${OUT_OF_SAMPLE} days are from 2020.`
          : NEEDS_BARS,
      });
      const robustness: Table = {
        kind: 'table',
        title: 'Section 4.3: percent of the 18 confidence sets that hold each model, by estimation window',
        note: 'A window longer than the data is left out. The index has no intraday prices, so its sets are over four models.',
        columns: ['Data and window', ...names],
        rows: results.map((result) => [
          result.label,
          ...names.map((name) => (result.names.includes(name) ? Math.round(share(result.sets, name)) : null)),
        ]),
      };
      const figure = timeChart(
        'Figure 3, from our data: the realized kernel and one-day forecasts, SPY',
        'variance',
        dataFor(context, 'G', true)?.dates?.slice(-OUT_OF_SAMPLE),
        {
          kernel: proxyOf('RK', true) ?? [],
          ...Object.fromEntries(names.map((name) => [name, forecasts[`${MAIN}: ${name}`] ?? []])),
        },
      );
      return combined(
        `A stand-in: the last ${OUT_OF_SAMPLE} days of the data, as many as the paper’s six months, refitted every ${refit === 1 ? 'day' : `${refit} days (daily in the full profile)`}.`,
        { findings: [finding] },
        table,
        sameDecisions(
          tables[3],
          table.cells.filter(({ ours }) => ours.isPValue),
          0.1,
        ),
        { exhibits: [...(results.length > 0 ? [robustness] : []), ...(main ? [figure] : [])] },
      );
    },
  );
}
