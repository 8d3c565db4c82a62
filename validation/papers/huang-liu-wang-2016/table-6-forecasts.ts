import { mean } from '../../../models/numerics/statistics.js';
import { closeToCloseProxy } from '../../../models/realized/measures.js';
import { bodyRows, textAt } from '../../audit/printed-table.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatPercent } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { timeChart } from '../../engine/time-chart.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { rolling } from '../../subjects/rolling.js';
import { beside, combined } from '../beside.js';
import { bySignificance, conclusion } from '../conclusion.js';
import { replication, type PaperContext } from '../paper.js';
import { contest, HORIZONS, lossesAt, type Contest } from '../variance-contest.js';
import { MODELS, NEEDS_ALL, NEEDS_SERIES, seriesByRow, SOURCE, STAND_IN, type Dated } from './design.js';

const LOSSES = { RMSE: 'mse', MAE: 'mae', QLIKE: 'qlike', 'Normalized QLIKE': 'qlike-normalized' };

const METHODS = { 'step-average': 'the paper’s step averaging', 'closed-form': 'the exact conditional mean' } as const;

interface Forecasts {
  /** By loss and horizon. */
  readonly contests: Record<string, Contest>;
  /** The proxy, and each model's forecast of it ten days before. */
  readonly volatilities: Record<string, Float64Array>;
}

export function huangForecasts(context: PaperContext): Inquiry {
  const { tables, seed } = context;
  const refit = byProfile(context, 20, 1);
  const series = seriesByRow(context);
  const forecastWith = (data: Dated, method: keyof typeof METHODS) => (): Forecasts => {
    const proxy = closeToCloseProxy({ returns: data.returns, measure: data.measure ?? data.returns });
    const design = {
      window: Math.min(2400, proxy.length - 520),
      firstOrigin: proxy.length - 520,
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
    const tenDays = (forecasts: typeof plain): Float64Array =>
      Float64Array.from(forecasts.slice(0, -10), ({ variances = [] }) => Math.sqrt(variances[9]));
    return {
      contests: Object.fromEntries(cells) as Record<string, Contest>,
      volatilities: { 'adjusted measure': proxy.subarray(-511).map(Math.sqrt), RG: tenDays(plain), RHG: tenDays(har) },
    };
  };
  const methods = Object.keys(METHODS) as (keyof typeof METHODS)[];
  const tasks = Object.fromEntries(
    series.flatMap(([row, data]) => methods.map((method) => [`${row} ${method}`, forecastWith(data, method)])),
  );
  return replication(context.identity('replication/forecasts', 'Replication: rolling forecasts'), tasks, (results) => {
    const across = (cell: string, method = 'step-average'): Contest[] =>
      series.flatMap(([row]) => results[`${row} ${method}`]?.contests[cell] ?? []);
    const gain = (cell: string, method?: string): number =>
      mean(across(cell, method).map(({ improvement }) => improvement));
    const table = beside({
      table: tables[6],
      standIn: STAND_IN,
      note: `Ours is over ${series.length} of the 29 series.`,
      ours(row, column) {
        if (column === 'mean') return series.length > 0 ? { value: 100 * gain(row) } : NEEDS_SERIES;
        if (series.length < 29) return NEEDS_ALL;
        const {
          lowerQuartile: Q1,
          median,
          upperQuartile: Q3,
        } = summaryStatistics(across(row).map(({ improvement }) => 100 * improvement));
        const winner = ({ statistic, pValue }: Contest): string =>
          statistic < 0 ? 'RG' : pValue > 0.1 ? 'RHG' : `RHG ${[1, 5, 10].find((percent) => pValue <= percent / 100)}%`;
        const quartile = ({ Q1, median, Q3 } as Record<string, number | undefined>)[column];
        return { value: quartile ?? across(row).filter((each) => winner(each) === column).length };
      },
    });
    const growth = (method: string): string =>
      `${formatPercent(gain('RMSE k=1', method))} at 1 day and ${formatPercent(gain('RMSE k=20', method))} at 20`;
    const finding = conclusion({
      id: 'horizon',
      statement: 'Realized HAR GARCH forecasts more accurately than Realized GARCH, and gains more at longer horizons',
      source: `${SOURCE}, section 5 and Table 6`,
      evidence: 'replication',
      basis: series.length === 0 ? 'none' : 'other',
      held:
        gain('RMSE k=20') > gain('RMSE k=1')
          ? bySignificance(across('RMSE k=20').map(({ statistic }) => statistic)).held
          : undefined,
      reason:
        series.length === 0
          ? NEEDS_SERIES
          : `Over ${series.length} series, RMSE is lower by ${growth('step-average')} with ${METHODS['step-average']}, and by ${growth('closed-form')} with ${METHODS['closed-form']}. Table 6 has ${textAt(tables[6], 'RMSE k=20', 'mean')}% at 20. At that horizon, ${bySignificance(across('RMSE k=20').map(({ statistic }) => statistic)).tally}`,
    });
    const detail: Exhibit = {
      kind: 'table',
      title: 'Mean improvement of RHG over RG, with the mean Diebold-Mariano statistic',
      note: 'QLIKE is log h + x / h, as the paper prints it. Its level depends on the units, and so does a percentage of it. The normalized form, x / h − log(x / h) − 1, gives the same tests and no such dependence.',
      columns: ['Loss', ...methods.map((method) => METHODS[method])],
      rows: [...bodyRows(tables[6]), ...HORIZONS.map((horizon) => `Normalized QLIKE k=${horizon}`)].map((cell) => [
        cell,
        ...methods.map(
          (method) =>
            `${formatPercent(gain(cell, method))} (${mean(across(cell, method).map(({ statistic }) => statistic)).toFixed(2)})`,
        ),
      ]),
    };
    const figures = series
      .slice(-2)
      .map(([row, { dates }]) =>
        timeChart(
          `Figure 4, from our data: ${row}, volatility forecast ten days ahead`,
          'volatility',
          dates.slice(-511),
          results[`${row} step-average`]?.volatilities ?? {},
        ),
      );
    const summary = `${STAND_IN} A window of 2,400 days, or as many as there are, the last 520 out of sample, bootstrapped (z, u) pairs, refitted ${refit === 1 ? 'daily' : `every ${refit} days (the full profile refits daily, as the paper does)`}.`;
    return combined(summary, { findings: [finding] }, table, {
      exhibits: series.length > 0 ? [detail, ...figures] : [],
    });
  });
}
