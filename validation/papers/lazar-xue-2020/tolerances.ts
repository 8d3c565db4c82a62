import { twoSidedNormalPValue } from '../../../models/numerics/special.js';
import type { Range } from '../../engine/claim.js';
import { normalScore, type Level, type Lookup } from './scores.js';

/** Historical simulation estimates nothing, so only the copy of the data can move it. These are how far our copy does. */
const HISTORICAL = { loss: 0.003, pValue: 0.002 };
const WIDEST_LOSS = 0.02;

export interface Tolerances {
  /** The largest shift of a mean loss, or of a test's normal score, among the forecasters on the S&P 500. */
  measured(figure: string, level: Level): number;
  loss(label: string, level: Level): number;
  pValue(label: string, test: string, level: Level): (value: number) => Required<Range>;
}

/** An estimated forecaster may be as far from the print as another vintage of the S&P 500's returns moves any forecaster. */
export function tolerancesFrom(labels: readonly string[], at: Lookup): Tolerances {
  const measured: Tolerances['measured'] = (figure, level) =>
    Math.max(0, ...labels.map((label) => at(label, 'S&P', level)?.shifts?.[figure] || 0));
  return {
    measured,
    loss: (label, level) => (label.startsWith('RW') ? HISTORICAL.loss : Math.min(WIDEST_LOSS, measured('loss', level))),
    pValue(label, test, level) {
      const shift = measured(test, level);
      return (value) =>
        label.startsWith('RW')
          ? { lower: value - HISTORICAL.pValue, upper: value + HISTORICAL.pValue }
          : {
              lower: twoSidedNormalPValue(normalScore(value) + shift),
              upper: twoSidedNormalPValue(Math.max(0, normalScore(value) - shift)),
            };
    },
  };
}
