import type { Evidence } from '../../engine/inquiry.js';
import { beside, sameDecisions, type Ours } from '../beside.js';
import type { PaperContext } from '../paper.js';
import type { Contest } from '../variance-contest.js';
import { NEEDS_SERIES, STAND_IN } from './design.js';
import type { OutOfSample } from './out-of-sample.js';

type Results = Readonly<Record<string, OutOfSample | undefined>>;
type Figure = (result: OutOfSample, at: { horizon: string; level: string }, column: string[]) => Ours | string;

const side = (outcome: Contest, model: string): number => (model === 'RG' ? outcome.first : outcome.second);

const table4: Figure = ({ contests }, { horizon }, [loss, model]) => ({
  value:
    loss === 'RMSE' ? Math.sqrt(side(contests[`MSE ${horizon}`], model)) : side(contests[`${loss} ${horizon}`], model),
});

const table5: Figure = ({ risk }, { horizon, level }, [figure, model]) => {
  const { hits, days, kupiec, dq, esrAuxiliary } = risk[`${model} ${horizon} ${level}`];
  const share = Math.max(hits, 1) / days;
  const error = Math.sqrt((share * (1 - share)) / days);
  if (figure === 'hits')
    return days > 1250
      ? { value: hits, standardError: days * error }
      : 'They are counts over 1,278 days, and need data to March 2024.';
  if (figure === 'rate') return { value: (100 * hits) / days, standardError: 100 * error };
  const value = { UC: kupiec, DQ: dq, ESR: esrAuxiliary }[figure] ?? NaN;
  return Number.isNaN(value) ? 'The test has too few tail observations on our data.' : { value, isPValue: true };
};

const table6: Figure = ({ contests }, { horizon }, [model]) => ({ value: side(contests[`FZ0 ${horizon}`], model) });

const table7: Figure = ({ contests }, { horizon }, [column]) =>
  column === 'DM'
    ? { value: contests[`FZ0 ${horizon}`].statistic, standardError: 1 }
    : { value: contests[`FZ0 ${horizon}`].pValue, isPValue: true };

export function forecastTables({ tables }: PaperContext, results: Results): Evidence[] {
  const notes = [
    'The MSE is of log variances, as in the authors’ code. QLIKE is x/h − log(x/h) − 1.',
    'Rates are in percent. Ten-day forecasts overlap, so their tests reject too often.',
  ];
  return [table4, table5, table6, table7].flatMap((figure, index) => {
    const compared = beside({
      table: tables[4 + index],
      standIn: STAND_IN,
      note: notes[index],
      ours(row, column) {
        const [ticker, horizon, level] = row.split(' ');
        const result = results[ticker];
        return result ? figure(result, { horizon, level }, column.split(' ')) : NEEDS_SERIES;
      },
    });
    return [
      compared,
      sameDecisions(
        tables[4 + index],
        compared.cells.filter(({ ours }) => ours.isPValue),
      ),
    ];
  });
}
