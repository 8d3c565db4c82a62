import { mean } from '../../../models/numerics/statistics.js';
import { closeToCloseProxy } from '../../../models/realized/measures.js';
import { bodyRows, cellAt } from '../../audit/printed-table.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatPercent } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { rolling } from '../../subjects/rolling.js';
import { beside, combined } from '../beside.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { contest, HORIZONS, lossesAt, type Contest } from '../variance-contest.js';
import { MODELS, NEEDS_ALL, NEEDS_SERIES, seriesByRow, SOURCE, STAND_IN, type Dated } from './design.js';

const LOSSES = { RMSE: 'mse', MAE: 'mae', QLIKE: 'qlike' };

const METHODS = { 'step-average': 'the paper’s step averaging', 'closed-form': 'the exact conditional mean' } as const;

export function huangForecasts(context: PaperContext): Inquiry {
  const { tables, seed } = context;
  const refit = byProfile(context, 20, 1);
  const series = seriesByRow(context);
  const forecastWith = (data: Dated, method: keyof typeof METHODS) => (): Record<string, Contest> => {
    const proxy = closeToCloseProxy({ returns: data.returns, measure: data.measure ?? data.returns });
    const design = {
      window: 2400,
      firstOrigin: Math.max(2400, proxy.length - 520),
      refit,
      horizon: 20,
      presample: 22,
      innovations: 'bootstrap',
      paths: 5000,
      method,
      seed,
    } as const;
    const [plain, har] = Object.values(MODELS).map((model) =>
      rolling(data, { model, ...design, initialVariance: 'estimate' }),
    );
    const cells = Object.entries(LOSSES).flatMap(([name, loss]) =>
      HORIZONS.map((horizon) => {
        const outcome = contest(lossesAt(plain, proxy, loss, horizon), lossesAt(har, proxy, loss, horizon), {
          root: name === 'RMSE',
          harvey: false,
        });
        return [
          `${name} k=${horizon}`,
          { ...outcome, improvement: (outcome.first - outcome.second) / Math.abs(outcome.first) },
        ];
      }),
    );
    return Object.fromEntries(cells) as Record<string, Contest>;
  };
  const methods = Object.keys(METHODS) as (keyof typeof METHODS)[];
  const tasks = Object.fromEntries(
    series.flatMap(([row, data]) => methods.map((method) => [`${row} ${method}`, forecastWith(data, method)])),
  );
  return replication(context.identity('replication/forecasts', 'Replication: rolling forecasts'), tasks, (results) => {
    const across = (cell: string, method = 'step-average'): Contest[] =>
      series.flatMap(([row]) => results[`${row} ${method}`]?.[cell] ?? []);
    const gain = (cell: string, method?: string): number =>
      mean(across(cell, method).map(({ improvement }) => improvement));
    const table = beside({
      table: tables[6],
      note: `Ours is over ${series.length} of the 29 series. The tolerance is the published interquartile range across series.`,
      ours(row, column) {
        const spread = (cellAt(tables[6], row, 'Q3')?.value ?? NaN) - (cellAt(tables[6], row, 'Q1')?.value ?? NaN);
        if (column === 'mean') return series.length > 0 ? { value: 100 * gain(row), tolerance: spread } : NEEDS_SERIES;
        if (series.length < 29) return NEEDS_ALL;
        const {
          lowerQuartile: Q1,
          median,
          upperQuartile: Q3,
        } = summaryStatistics(across(row).map(({ improvement }) => 100 * improvement));
        const winner = ({ statistic, pValue }: Contest): string =>
          statistic < 0 ? 'RG' : pValue > 0.1 ? 'RHG' : `RHG ${[1, 5, 10].find((percent) => pValue <= percent / 100)}%`;
        const quartile = ({ Q1, median, Q3 } as Record<string, number | undefined>)[column];
        return quartile === undefined
          ? { value: across(row).filter((each) => winner(each) === column).length, tolerance: 4 }
          : { value: quartile, tolerance: spread };
      },
    });
    const growth = (method: string): string =>
      `${formatPercent(gain('RMSE k=1', method))} at 1 day and ${formatPercent(gain('RMSE k=20', method))} at 20`;
    const finding = conclusion({
      id: 'horizon',
      statement: 'Realized HAR GARCH forecasts better than Realized GARCH, and more so as the horizon grows',
      source: `${SOURCE}, Table 6`,
      evidence: 'replication',
      held: series.length === 0 ? undefined : gain('RMSE k=20') > Math.max(0, gain('RMSE k=1')),
      reason:
        series.length === 0
          ? NEEDS_SERIES
          : `RMSE is lower by ${growth('step-average')} with ${METHODS['step-average']}, and by ${growth('closed-form')} with ${METHODS['closed-form']}.`,
    });
    const detail: Exhibit = {
      kind: 'table',
      title: 'Improvement of RHG over RG, with the Diebold-Mariano statistic',
      note: 'QLIKE is log h + x / h, as in the paper. Its level depends on the units, and so does a percentage of it.',
      columns: ['Loss', ...series.flatMap(([row]) => methods.map((method) => `${row}, ${method}`))],
      rows: bodyRows(tables[6]).map((cell) => [
        cell,
        ...Object.values(results).map(
          (outcome) => `${formatPercent(outcome?.[cell].improvement ?? NaN)} (${outcome?.[cell].statistic.toFixed(2)})`,
        ),
      ]),
    };
    const summary = `${STAND_IN} A window of 2,400 days, the last 520 out of sample, bootstrapped (z, u) pairs, refitted ${refit === 1 ? 'daily' : `every ${refit} days (the full profile refits daily, as the paper does)`}.`;
    return combined(summary, { findings: [finding] }, table, { exhibits: series.length > 0 ? [detail] : [] });
  });
}
