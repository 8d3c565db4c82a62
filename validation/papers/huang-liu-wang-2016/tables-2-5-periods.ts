import { mean } from '../../../models/numerics/statistics.js';
import { bodyRows, textAt } from '../../audit/printed-table.js';
import type { Table } from '../../engine/claim.js';
import type { Evidence } from '../../engine/inquiry.js';
import { summaryStatistics } from '../../statistics/diagnostics/describe.js';
import { beside, plainFigures } from '../beside.js';
import type { PaperContext } from '../paper.js';
import { NEEDS_ALL, STAND_IN } from './design.js';
import type { InSample } from './in-sample.js';

const BANDS: Readonly<Record<string, readonly [number, number]>> = {
  '1%': [-1, 0.01],
  '5%': [0.01, 0.05],
  '10%': [0.05, 0.1],
  none: [0.1, 1],
  total: [-1, 1],
};

/** Table 2, the memory parameter, and Table 5, the LR test, each by sub-period. */
export function periodTables({ tables }: PaperContext, results: readonly [string, InSample][]): Evidence[] {
  const complete = results.length === bodyRows(tables[1]).length;
  const over = (period: string): InSample['periods'] =>
    results.flatMap(([, { periods }]) => periods.filter((each) => each.period === period));
  const memory = beside({
    table: tables[2],
    standIn: STAND_IN,
    ours(period, column) {
      if (!complete) return NEEDS_ALL;
      const {
        standardDeviation: sd,
        lowerQuartile: Q1,
        upperQuartile: Q3,
        ...rest
      } = summaryStatistics(over(period).map(({ d }) => d));
      return plainFigures({ ...rest, sd, Q1, Q3 })[column];
    },
  });
  const counts = beside({
    table: tables[5],
    standIn: STAND_IN,
    ours: (period, column) =>
      complete
        ? { value: over(period).filter(({ pValue }) => pValue > BANDS[column][0] && pValue <= BANDS[column][1]).length }
        : NEEDS_ALL,
  });
  const onOurs: Table = {
    kind: 'table',
    title: `Tables 2 and 5 on our ${results.length} series: memory and the LR test by sub-period`,
    columns: ['Period', 'Mean d', 'Mean d, exact', 'Published mean d', 'Rejections at 1%', 'Published, of 29'],
    rows: bodyRows(tables[2]).map((period) => [
      period,
      mean(over(period).map(({ d }) => d)),
      mean(over(period).map(({ exact }) => exact)),
      textAt(tables[2], period, 'mean') ?? null,
      `${over(period).filter(({ pValue }) => pValue <= 0.01).length} of ${results.length}`,
      textAt(tables[5], period, '1%') ?? null,
    ]),
  };
  return [memory, counts, { findings: [], exhibits: results.length > 0 ? [onOurs] : [] }];
}
