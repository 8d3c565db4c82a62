import { mean } from '../../../models/numerics/statistics.js';
import type { Unavailable } from '../backtests/backtest.js';
import { dieboldMariano, type DieboldMariano, type DieboldMarianoSettings } from './diebold-mariano.js';
import { modelConfidenceSet, type ConfidenceSet, type ConfidenceSetSettings } from './model-confidence-set.js';
import { superiorPredictiveAbility, type SuperiorAbility } from './superior-ability.js';

export interface Comparison {
  readonly n: number;
  readonly meanLoss: Readonly<Record<string, number>>;
  /** For each pair, in the order given. */
  readonly dieboldMariano: readonly ({ readonly first: string; readonly second: string } & (
    DieboldMariano | Unavailable
  ))[];
  readonly modelConfidenceSet: ConfidenceSet;
  readonly superiorPredictiveAbility: SuperiorAbility;
}

/** Compares models on their daily losses over the same days. */
export function compare(
  losses: Readonly<Record<string, ArrayLike<number>>>,
  settings: DieboldMarianoSettings & ConfidenceSetSettings = {},
): Comparison {
  const confidenceSet = modelConfidenceSet(losses, settings);
  const names = Object.keys(losses);
  return {
    n: losses[names[0]].length,
    meanLoss: Object.fromEntries(names.map((name) => [name, mean(losses[name])])),
    dieboldMariano: names.flatMap((first, index) =>
      names
        .slice(index + 1)
        .map((second) => ({ first, second, ...dieboldMariano(losses[first], losses[second], settings) })),
    ),
    modelConfidenceSet: confidenceSet,
    superiorPredictiveAbility: superiorPredictiveAbility(losses, { ...confidenceSet, seed: settings.seed }),
  };
}
