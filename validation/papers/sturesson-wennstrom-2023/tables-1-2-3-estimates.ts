import type { Evidence } from '../../engine/inquiry.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { beside, plainFigures, type Ours } from '../beside.js';
import type { PaperContext } from '../paper.js';
import { dataFor, NEEDS, STAND_IN, SUMMED_DAYS } from './design.js';
import { missingFor, type AllForecasts } from './forecasts.js';

function summary(values: Float64Array | undefined, column: string): Ours | undefined {
  const statistics = values && summaryStatistics(values);
  return (
    statistics &&
    plainFigures({ ...statistics, sd: statistics.standardDeviation, kurtosis: statistics.excessKurtosis })[column]
  );
}

export function estimateTables(context: PaperContext, all: AllForecasts): Evidence[] {
  const { tables } = context;
  const returnsOf = (row: string): Float64Array | undefined =>
    dataFor(context, row.split(' ')[0], false)?.returns.map((value) =>
      row.endsWith('squared') ? value * value : value,
    );
  return [
    beside({
      table: tables[1],
      standIn: STAND_IN,
      ours: (row, column) => summary(returnsOf(row), column) ?? NEEDS.prices,
    }),
    beside({
      table: tables[2],
      standIn: STAND_IN,
      ours: (span, column) => summary(dataFor(context, span, true)?.measure, column) ?? NEEDS.measures,
    }),
    beside({
      table: tables[3],
      standIn: STAND_IN,
      note: 'Standard errors are those of the first window. HAR’s weekly and monthly coefficients are of sums over 5 and 22 days, as in the text after equation 12, not of means.',
      ours(row, column) {
        if (!all[row]) return missingFor(row.split(' ')[0]);
        const [days, error] = [SUMMED_DAYS[column] ?? 1, all[row].errors[column]];
        return { value: all[row].parameters[column] / days, standardError: error && error / days };
      },
    }),
  ];
}
