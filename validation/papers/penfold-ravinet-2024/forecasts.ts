import { bodyRows } from '../../audit/printed-table.js';
import type { Finding, Table } from '../../engine/claim.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { byProfile } from '../../engine/monte-carlo/study.js';
import { combined } from '../beside.js';
import { bySignificance, conclusion } from '../conclusion.js';
import { replication, type PaperContext } from '../paper.js';
import { HORIZONS } from '../variance-contest.js';
import { HEDGED, NEEDS_SERIES, OUT_OF_SAMPLE, seriesByRow, SOURCE, STAND_IN } from './design.js';
import { forecastFigures } from './figures-2-3-4-5-forecasts.js';
import { outOfSample, type OutOfSample } from './out-of-sample.js';
import { forecastTables } from './tables-4-5-6-7-forecasts.js';

function conclusions(byRow: readonly { row: string; result: OutOfSample }[]): Finding[] {
  const results = byRow.map(({ result }) => result);
  const judged = (
    id: string,
    statement: string,
    section: string,
    { held, tally }: ReturnType<typeof bySignificance>,
  ): Finding =>
    conclusion({
      id,
      statement,
      source: `${SOURCE}, ${section}`,
      evidence: 'replication',
      basis: results.length === 0 ? 'none' : 'other',
      held,
      reason: results.length === 0 ? NEEDS_SERIES : tally,
    });
  const statistics = (keys: readonly string[], sign: number): number[] =>
    results.flatMap(({ contests }) => keys.map((key) => sign * contests[key].statistic));
  const atLongHorizons = (loss: string): string[] => HORIZONS.slice(1).map((horizon) => `${loss} h=${horizon}`);
  const byLoss = ['MSE', 'QLIKE'].map(
    (loss) => `By ${loss}, ${bySignificance(statistics(atLongHorizons(loss), 1)).tally}`,
  );
  const successes = (chosen: readonly OutOfSample[]): [within: number, cases: number] => {
    const cases = chosen.flatMap(({ hedges }) => Object.values(hedges).flatMap((report) => report.hedged));
    return [cases.filter((each) => each.realizedShortfall >= (each.acceptedLoss ?? 0)).length, cases.length];
  };
  const theirs = byRow.filter(({ row }) => HEDGED.includes(row));
  const [within, cases] = successes(theirs.map(({ result }) => result));
  return [
    judged(
      'horizon',
      'Realized HAR GARCH forecasts volatility better than Realized GARCH at 5, 10 and 20 days',
      'sections 4.2 and 5',
      {
        held: bySignificance(statistics(['MSE', 'QLIKE'].flatMap(atLongHorizons), 1)).held,
        tally: byLoss.join(' '),
      },
    ),
    judged(
      'fz0',
      'Realized GARCH has the lower FZ0 loss, though seldom significantly',
      'sections 4.3 and 5',
      bySignificance(statistics(['FZ0 h=1', 'FZ0 h=10'], -1)),
    ),
    judged(
      'hedging',
      'Hedging on the ES forecast reduces the ES across a range of accepted losses',
      'sections 4.4 and 5',
      {
        // The cases of one series share their few tail days, so only a clear majority says anything.
        held: 3 * within > 2 * cases ? true : 3 * within < cases ? false : undefined,
        tally: `The realized ES stays within the accepted loss, which is the paper’s measure of success, in ${within} of ${cases} cases of a model and an accepted loss on ${theirs.length} of their three stocks, and in ${successes(results).join(' of ')} on all our series. The authors report failures too, for IBM and AAPL.`,
      },
    ),
  ];
}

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
      const constrained = series.map(([row, data]) => ({ row, series: data, result: results[row] as OutOfSample }));
      const ratios: Table = {
        kind: 'table',
        title: 'The ratio of RHG’s loss to RG’s, with the paper’s constraint and free of it',
        columns: [
          'Series',
          'Days',
          ...['MSE', 'QLIKE'].flatMap((loss) => HORIZONS.map((horizon) => `${loss} h=${horizon}`)),
        ],
        rows: (Object.entries(results) as [string, OutOfSample][]).map(([row, { days, contests }]) => [
          row,
          days,
          ...Object.entries(contests)
            .filter(([key]) => !key.startsWith('FZ0'))
            .map(([, { improvement }]) => (1 - improvement).toFixed(3)),
        ]),
      };
      return combined(
        `${STAND_IN} The out-of-sample period starts on the paper’s date and ends with the data. Where that is earlier, the 2020 crash weighs more.`,
        { findings: conclusions(constrained) },
        ...forecastTables(context, results),
        {
          exhibits: series.length > 0 ? [ratios, ...forecastFigures(constrained)] : [],
        },
      );
    },
  );
}
