import { InputError, requireLevel } from '../../../models/input-error.js';
import { empiricalTail, mean } from '../../../models/numerics/statistics.js';
import { finiteArray } from '../../../models/series.js';
import type { Chart } from '../../engine/claim.js';

export interface HedgeSettings {
  readonly level: number;
  readonly returns: ArrayLike<number>;
  readonly expectedShortfall: ArrayLike<number>;
  /** The largest ES the investor accepts, in the units of the returns. Either sign means a loss. */
  readonly acceptedLosses: readonly number[];
  /** The cost of hedging the whole position once, in the units of the returns. Default 0. */
  readonly cost?: number;
}

export interface HedgeOutcome {
  /** Negative, like an ES; null for the position without a hedge. */
  readonly acceptedLoss: number | null;
  readonly meanHedgeRatio: number;
  readonly shareOfDaysHedged: number;
  /** The sample ES of the hedged returns, before costs. */
  readonly realizedShortfall: number;
  /** 252 × the mean daily return, before and after costs. */
  readonly annualReturn: number;
  readonly annualReturnAfterCosts: number;
  /** Σ |ΔH|, from no hedge before the first day. */
  readonly turnover: number;
  readonly tradingCosts: number;
}

export interface HedgeReport {
  readonly n: number;
  readonly level: number;
  readonly unhedged: HedgeOutcome;
  readonly hedged: readonly HedgeOutcome[];
}

/** Hₜ = max(0, (ESₜ − L) / ESₜ), and the hedged return Rₜ (1 − Hₜ) (Penfold and Ravinet 2024, section 4.4). */
export function hedge({ level, acceptedLosses, cost = 0, ...record }: HedgeSettings): HedgeReport {
  requireLevel(level);
  const returns = finiteArray('return', record.returns);
  const shortfall = finiteArray('es', record.expectedShortfall, returns.length);
  if (returns.length * level < 1)
    throw new InputError(
      `too few values: an ES at level ${level} needs ${Math.ceil(1 / level)} rows, and there are ${returns.length}`,
    );
  const gain = shortfall.findIndex((value) => value >= 0);
  if (gain >= 0) throw new InputError(`es, row ${gain + 1}: ${shortfall[gain]} is not negative`);
  if (!(cost >= 0 && cost < Infinity)) throw new InputError(`the cost must not be negative, and is ${cost}`);
  finiteArray('the accepted losses', acceptedLosses);

  const outcome = (acceptedLoss: number | null): HedgeOutcome => {
    const ratios = shortfall.map((value) => (acceptedLoss === null ? 0 : Math.max(0, 1 - acceptedLoss / value)));
    const hedged = returns.map((value, day) => value * (1 - ratios[day]));
    const turnover = ratios.reduce((total, ratio, day) => total + Math.abs(ratio - (ratios[day - 1] ?? 0)), 0);
    return {
      acceptedLoss,
      meanHedgeRatio: mean(ratios),
      shareOfDaysHedged: mean(ratios.map(Math.ceil)),
      realizedShortfall: empiricalTail(hedged, level).expectedShortfall,
      annualReturn: 252 * mean(hedged),
      annualReturnAfterCosts: 252 * (mean(hedged) - (cost * turnover) / returns.length),
      turnover,
      tradingCosts: cost * turnover,
    };
  };
  return {
    n: returns.length,
    level,
    unhedged: outcome(null),
    hedged: acceptedLosses.map((loss) => outcome(-Math.abs(loss))),
  };
}

/** Penfold and Ravinet's figure 5, with one line for each named report. */
export function hedgeCharts(reports: Readonly<Record<string, HedgeReport>>): Chart[] {
  const outcomes = Object.entries(reports).flatMap(([series, { hedged }]) =>
    hedged.map((each) => ({ ...each, series, x: each.acceptedLoss ?? NaN })),
  );
  const common = { kind: 'chart', mark: 'line', x: { label: 'accepted loss' } } as const;
  return [
    {
      ...common,
      title: 'Realized ES of the hedged position',
      note: 'Above the dashed diagonal, the hedge kept the ES within the accepted loss.',
      y: { label: 'realized ES' },
      points: outcomes.flatMap(({ series, x, realizedShortfall }) => [
        { series, x, y: realizedShortfall },
        { x, y: x, reference: true },
      ]),
    },
    {
      ...common,
      title: 'Annual return after costs',
      y: { label: 'annual return' },
      points: outcomes.map(({ series, x, annualReturnAfterCosts: y }) => ({ series, x, y })),
    },
  ];
}
