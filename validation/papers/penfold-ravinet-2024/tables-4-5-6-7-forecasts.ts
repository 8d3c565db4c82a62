import { mean } from '../../../models/numerics/statistics.js';
import { bodyRows } from '../../audit/printed-table.js';
import type { Exhibit } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { hedgeCharts } from '../../statistics/comparison/hedging.js';
import { beside, combined, type Ours } from '../beside.js';
import { conclusion, replication, type PaperContext } from '../paper.js';
import { HORIZONS, type Contest } from '../variance-contest.js';
import { NEEDS_SERIES, OUT_OF_SAMPLE, seriesByRow, SOURCE, STAND_IN } from './design.js';
import { outOfSample, type OutOfSample } from './out-of-sample.js';

export function penfoldForecasts(context: PaperContext): Inquiry {
  const { tables, seed } = context;
  const tickers = [...new Set(bodyRows(tables[6]).map((row) => row.split(' ')[0]))];
  const series = seriesByRow(context, tickers).filter(
    ([, { dates }]) => dates[400] < OUT_OF_SAMPLE && dates[dates.length - 250] >= OUT_OF_SAMPLE,
  );
  const paths = byProfile(context, 1000, 5000);
  const tasks = Object.fromEntries(
    series.flatMap(([row, data]) =>
      [true, false].map((positiveIntercept) => [
        positiveIntercept ? row : `${row}, free`,
        () => outOfSample(data, { seed, paths, positiveIntercept }),
      ]),
    ),
  );
  return replication(
    context.identity('replication/forecasts', 'Replication: forecasts, backtests and hedging'),
    tasks,
    (results) => {
      const from =
        (figure: (result: OutOfSample, horizon: string, column: string[], level: string) => Ours | string) =>
        (row: string, column: string): Ours | string => {
          const [ticker, horizon, level] = row.split(' ');
          const result = results[ticker];
          return result ? figure(result, horizon, column.split(' '), level) : NEEDS_SERIES;
        };
      const side = (outcome: Contest, model: string): number => (model === 'RG' ? outcome.first : outcome.second);
      const sameSide = (value: number): Ours => ({
        value,
        agrees: (published) => parseFloat(published) < 0.05 === value < 0.05,
      });
      const losses = beside({
        table: tables[4],
        note: 'QLIKE is x/h − log(x/h) − 1. Tolerance 0.15.',
        ours: from(({ contests }, horizon, [loss, model]) =>
          loss === 'QLIKE'
            ? { value: side(contests[`QLIKE ${horizon}`], model), tolerance: 0.15 }
            : 'The paper does not state the units of its MSE, and no usual choice gives values near 1.',
        ),
      });
      const violations = beside({
        table: tables[5],
        note: 'Rates are in percent. A p-value matches if it falls on the same side of 5%.',
        ours: from(({ risk }, horizon, [figure, model], level) => {
          const { hits, days, kupiec } = risk[`${model} ${horizon} ${level}`];
          const share = Math.max(hits, 1) / days;
          if (figure === 'hits')
            return days > 1250
              ? { value: hits, standardError: Math.sqrt(days * share * (1 - share)) }
              : 'They are counts over 1,278 days, and need data to March 2024.';
          return figure === 'rate'
            ? { value: (100 * hits) / days, standardError: 100 * Math.sqrt((share * (1 - share)) / days) }
            : sameSide(kupiec);
        }),
      });
      const joint = beside({
        table: tables[6],
        note: 'Tolerance 0.15.',
        ours: from(({ contests }, horizon, [model]) => ({
          value: side(contests[`FZ0 ${horizon}`], model),
          tolerance: 0.15,
        })),
      });
      const tests = beside({
        table: tables[7],
        note: 'A p-value matches if it falls on the same side of 5%.',
        ours: from(({ contests }, horizon, [column]) =>
          column === 'DM'
            ? { value: contests[`FZ0 ${horizon}`].statistic, standardError: 1 }
            : sameSide(contests[`FZ0 ${horizon}`].pValue),
        ),
      });

      const all = Object.entries(results) as [string, OutOfSample][];
      const judged = (
        id: string,
        statement: string,
        key: string,
        holds: (outcome: Contest) => boolean,
      ): ReturnType<typeof conclusion> =>
        conclusion({
          id,
          statement,
          source: SOURCE,
          evidence: 'replication',
          held:
            all.length === 0 ? undefined : series.every(([row]) => holds((results[row] as OutOfSample).contests[key])),
          reason:
            all.length === 0
              ? NEEDS_SERIES
              : `${key}, RG against RHG: ${all.map(([row, { contests }]) => `${row} ${formatNumber(contests[key].first, 3)} against ${formatNumber(contests[key].second, 3)} (DM ${contests[key].statistic.toFixed(1)})`).join('; ')}.`,
        });
      const exhibits: Exhibit[] = [
        {
          kind: 'table',
          title: 'The ratio of RHG’s loss to RG’s, with the paper’s constraint and free of it',
          columns: [
            'Series',
            'Days',
            ...['MSE', 'QLIKE'].flatMap((loss) => HORIZONS.map((horizon) => `${loss} h=${horizon}`)),
          ],
          rows: all.map(([row, { days, contests }]) => [
            row,
            days,
            ...Object.entries(contests)
              .filter(([key]) => !key.startsWith('FZ0'))
              .map(([, { improvement }]) => (1 - improvement).toFixed(3)),
          ]),
        },
        {
          kind: 'table',
          title: 'Backtests of our forecasts (p-values)',
          note: 'Ten-day forecasts overlap, so those tests reject too often.',
          columns: ['Series', 'Forecast', 'Hits', 'Days', 'Kupiec', 'DQ', 'ESR auxiliary'],
          rows: series.flatMap(([row]) =>
            Object.entries(results[row]?.risk ?? {}).map(([key, each]) => [
              row,
              key,
              each.hits,
              each.days,
              ...[each.kupiec, each.dq, each.esrAuxiliary].map((pValue) => pValue.toFixed(3)),
            ]),
          ),
        },
        ...hedgeCharts(
          Object.fromEntries(
            series.flatMap(([row]) =>
              Object.entries(results[row]?.hedges ?? {}).map(([name, report]) => [`${row} ${name}`, report]),
            ),
          ),
        ),
      ];
      const hedged = series.flatMap(([row]) => Object.values(results[row]?.hedges ?? {}));
      const within = hedged.flatMap(({ hedged: outcomes }) =>
        outcomes.map(({ realizedShortfall, acceptedLoss }) => Number(realizedShortfall >= (acceptedLoss ?? 0))),
      );
      const findings = [
        judged(
          'horizon',
          'Realized HAR GARCH forecasts volatility better than Realized GARCH at long horizons',
          'QLIKE h=20',
          ({ improvement }) => improvement > 0,
        ),
        judged('fz0', 'Realized GARCH has the lower FZ0 loss', 'FZ0 h=1', ({ first, second }) => first < second),
        conclusion({
          id: 'hedging',
          statement: 'Hedging on the ES forecast keeps the realized ES within the accepted loss in most cases',
          source: `${SOURCE}, section 4.4`,
          evidence: 'replication',
          held: all.length === 0 ? undefined : mean(within) > 0.5,
          reason:
            all.length === 0
              ? NEEDS_SERIES
              : `It does in ${Math.round(mean(within) * within.length)} of ${within.length} cases of a series, a model and an accepted loss. This is the paper’s measure of success.`,
        }),
      ];
      return combined(
        `${STAND_IN} The out-of-sample period starts on the paper’s date and ends with the data, so it is shorter and the 2020 crash weighs more.`,
        { findings },
        losses,
        violations,
        joint,
        tests,
        { exhibits: all.length > 0 ? exhibits : [] },
      );
    },
  );
}
