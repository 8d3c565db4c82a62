import { mean } from '../../../models/numerics/statistics.js';
import type { Finding } from '../../engine/claim.js';
import { formatNumber } from '../../engine/format.js';
import type { Inquiry } from '../../engine/inquiry.js';
import { combined } from '../beside.js';
import { conclusion } from '../conclusion.js';
import { replication, type PaperContext } from '../paper.js';
import { seriesFigures } from '../series-figures.js';
import { NEEDS_SERIES, seriesByRow, SOURCE, STAND_IN } from './design.js';
import { autocorrelationCharts } from './figures-2-3-autocorrelations.js';
import { inSample, type InSample } from './in-sample.js';
import { estimateTables } from './tables-1-3-4-estimates.js';
import { periodTables } from './tables-2-5-periods.js';

function conclusions(results: readonly [string, InSample][]): Finding[] {
  const distance = ({ curves }: InSample, name: string): number =>
    mean(curves['log x, sample'].map((value, lag) => Math.abs(value - curves[`log x, ${name}`][lag])));
  const meanDistance = (name: string): string =>
    formatNumber(mean(results.map(([, result]) => distance(result, name))), 2);
  const judged = (
    id: string,
    statement: string,
    section: string,
    holds: (result: InSample) => boolean,
    more = '',
  ): Finding => {
    const count = results.filter(([, result]) => holds(result)).length;
    const common = { id, statement, source: `${SOURCE}, ${section}`, evidence: 'replication' } as const;
    return results.length === 0
      ? conclusion({ ...common, basis: 'none', held: undefined, reason: NEEDS_SERIES })
      : conclusion({
          ...common,
          held: 2 * count === results.length ? undefined : 2 * count > results.length,
          reason: `So on ${count} of our ${results.length} series${more}.`,
        });
  };
  return [
    judged(
      'har-terms',
      'The weekly and monthly terms are significant at 1% in the full sample',
      'section 4.1 and Table 5',
      ({ periods }) => periods[0].pValue < 0.01,
    ),
    judged(
      'autocorrelation',
      'Realized HAR GARCH captures the slow decay of the autocorrelations better than Realized GARCH',
      'sections 4.2 and 6',
      (result) => distance(result, 'RHG') < distance(result, 'RG'),
      `; the mean gap to the sample’s over 100 lags is ${meanDistance('RHG')} against ${meanDistance('RG')}`,
    ),
  ];
}

export function huangEstimates(context: PaperContext): Inquiry {
  const series = seriesByRow(context);
  return replication(
    context.identity('replication/estimates', 'Replication: summary statistics, estimates and autocorrelations'),
    Object.fromEntries(series.map(([row, data]) => [row, () => inSample(data)])),
    (byRow) => {
      const results = Object.entries(byRow) as [string, InSample][];
      return combined(
        STAND_IN,
        { findings: conclusions(results) },
        ...estimateTables(context, results),
        ...periodTables(context, results),
        {
          exhibits:
            results.length === 0 ? [] : [...seriesFigures('Figure 1', series), ...autocorrelationCharts(results)],
        },
      );
    },
  );
}
