import type { ForecastSettings } from '../../models/forecasting/forecast.js';
import { timeChart } from '../../validation/engine/time-chart.js';
import { formatCount, formatPercent, plural } from '../../validation/engine/format.js';
import { rollingForecast, type ForecastRow } from '../../library/operations/rolling-forecast.js';
import { modelAndSeries, type ModelFlags } from '../model-input.js';
import { asText, note, print, withProgress, writeCsv, type Presentation } from '../output.js';

interface Flags extends ModelFlags, ForecastSettings {
  readonly window: number;
  readonly level: number;
  readonly horizon: number;
  readonly refit: number;
  readonly expanding?: boolean;
  readonly jobs?: number;
  readonly out?: string;
}

export async function run(file: string, flags: Flags): Promise<void> {
  const { model, series } = await modelAndSeries(file, flags);
  const { level, horizon, window, refit } = flags;
  const { rows, next } = await withProgress((progress) =>
    rollingForecast({ ...flags, ...series, measure: series.measure, progress }),
  );
  const column = <Key extends keyof ForecastRow>(key: Key): ForecastRow[Key][] => rows.map((row) => row[key]);
  for (const flag of new Set(column('flag'))) {
    if (flag) note(`warning: ${plural(rows.filter((row) => row.flag === flag).length, 'forecast')} flagged ${flag}`);
  }
  const columns = {
    ...(series.dates ? { date: column('date') } : { day: rows.map(({ day }) => day + 1) }),
    return: column('return'),
    var: column('valueAtRisk'),
    es: column('expectedShortfall'),
    volatility: rows.map(({ variance }) => variance && Math.sqrt(variance)),
    variance: column('variance'),
    mean: column('mean'),
    proxy: column('proxy'),
    probability: column('probability'),
    level: rows.map(() => level),
    horizon: rows.map(() => horizon),
    flag: rows.map(({ flag }) => flag ?? ''),
  };

  const violations = rows.filter((row) => row.return <= row.valueAtRisk).length;
  const latest = rows
    .slice(-5)
    .map((row) => [
      row.date ?? String(row.day + 1),
      row.return,
      row.variance ?? null,
      row.valueAtRisk,
      row.expectedShortfall,
    ]);
  const presentation: Presentation = {
    title: `${model.title}: ${formatCount(rows.length)} forecasts, ${flags.target === 'sum' ? 'summed over' : 'ahead by'} ${plural(horizon, 'day')}`,
    notes: [
      `${flags.expanding ? 'An expanding window from' : 'A rolling window of'} ${formatCount(window)} days, refitted every ${plural(refit, 'day')}.`,
      `${plural(violations, 'violation')} of the ${formatPercent(level)} VaR (${formatPercent(violations / rows.length, 2)}).`,
    ],
    exhibits: [
      {
        kind: 'table',
        title: 'The latest forecasts',
        columns: ['Day', 'Return', 'Variance', 'VaR', 'ES'],
        rows: [
          ...latest,
          ['next', null, next.variance ?? null, next.risk[0].valueAtRisk, next.risk[0].expectedShortfall],
        ],
      },
    ],
    charts: () => [
      timeChart('Forecasts against returns', 'return', column('date'), {
        return: column('return'),
        VaR: column('valueAtRisk'),
        ES: column('expectedShortfall'),
      }),
    ],
  };
  await writeCsv(flags, columns, presentation);
  (flags.out === undefined ? note : print)(asText(presentation));
}
