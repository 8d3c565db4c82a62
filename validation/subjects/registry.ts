import type { Model } from '../../models/forecasting/forecasters.js';
import { InputError, requireOneOf } from '../../models/input-error.js';
import { gasOneFactor, hybrid } from '../../models/tail-risk/one-factor.js';
import { caviarAl, garchFz } from '../../models/tail-risk/scale-models.js';
import { historical, type TailModel, type TailModelOptions } from '../../models/tail-risk/tail-model.js';
import { gasTwoFactor } from '../../models/tail-risk/two-factor.js';
import { aparch } from '../../models/volatility/aparch.js';
import { componentGarch } from '../../models/volatility/component-garch.js';
import { egarch } from '../../models/volatility/egarch.js';
import { figarch } from '../../models/volatility/figarch.js';
import { filteredHistorical, garch } from '../../models/volatility/garch.js';
import { gjrGarch } from '../../models/volatility/gjr-garch.js';
import { har, logHar } from '../../models/volatility/har.js';
import { heavy } from '../../models/volatility/heavy.js';
import { ewma, igarch } from '../../models/volatility/integrated.js';
import type { ModelOptions, VolatilityModel } from '../../models/volatility/model.js';
import { realizedEgarch } from '../../models/volatility/realized-egarch.js';
import { realizedGarch, realizedHarGarch } from '../../models/volatility/realized-garch.js';
import { tGas } from '../../models/volatility/t-gas.js';
import { aparchProcess } from '../../simulators/aparch.js';
import { componentGarchProcess } from '../../simulators/component-garch.js';
import { egarchProcess } from '../../simulators/egarch.js';
import { figarchProcess } from '../../simulators/figarch.js';
import { garchProcess } from '../../simulators/garch.js';
import { gjrGarchProcess } from '../../simulators/gjr-garch.js';
import { harProcess, logHarProcess } from '../../simulators/har.js';
import { heavyProcess } from '../../simulators/heavy.js';
import { ewmaProcess, igarchProcess } from '../../simulators/integrated.js';
import { gasOneFactorProcess, hybridProcess } from '../../simulators/one-factor.js';
import type { TailProcess, VolatilityProcess } from '../../simulators/process.js';
import { realizedEgarchProcess } from '../../simulators/realized-egarch.js';
import { realizedGarchProcess, realizedHarGarchProcess } from '../../simulators/realized-garch.js';
import { caviarProcess, garchFzProcess } from '../../simulators/scale-models.js';
import { tGasProcess } from '../../simulators/t-gas.js';
import { gasTwoFactorProcess } from '../../simulators/two-factor.js';

export type VariantOptions = ModelOptions & TailModelOptions;

/** A model by its id, with the options that pick one member of its family. Plain data, so it can go to a worker. */
export interface ModelChoice extends VariantOptions {
  readonly model: string;
}

interface Entry<Kind, Process> {
  readonly model: (options: VariantOptions) => Kind;
  readonly process: (options: VariantOptions) => Process;
  /** The options it reads, beside the distribution. */
  readonly options?: readonly (keyof VariantOptions)[];
  /** Further members of the family, by the suffix of their id. Every law runs on them, and in the full profile every study. */
  readonly variants?: Readonly<Record<string, VariantOptions>>;
}

const order = (p: number, q: number): VariantOptions => ({ order: { p, q } });
const withMeasure = { options: ['realized', 'scoreSign'], variants: { realized: { realized: true } } } as const;

// prettier-ignore
export const volatilityEntries: Readonly<Record<string, Entry<VolatilityModel, VolatilityProcess>>> = {
  garch: { model: garch, process: garchProcess, options: ['order'], variants: { '0-3': order(0, 3), '2-1': order(2, 1) } },
  'gjr-garch': { model: gjrGarch, process: gjrGarchProcess },
  egarch: { model: egarch, process: egarchProcess },
  't-gas': { model: tGas, process: tGasProcess, options: ['link'], variants: { log: { link: 'log' } } },
  har: { model: har, process: harProcess, options: ['windows', 'lags'], variants: { disjoint: { windows: 'disjoint' } } },
  'log-har': { model: logHar, process: logHarProcess, options: ['windows', 'lags'], variants: { disjoint: { windows: 'disjoint' } } },
  heavy: { model: heavy, process: heavyProcess },
  'realized-garch': { model: realizedGarch, process: realizedGarchProcess, options: ['order', 'positiveIntercept'], variants: { '2-2': order(2, 2) } },
  'realized-har-garch': { model: realizedHarGarch, process: realizedHarGarchProcess, options: ['windows', 'lags', 'positiveIntercept'], variants: { overlapping: { windows: 'overlapping' } } },
  ewma: { model: ewma, process: ewmaProcess, options: ['lambda'], variants: { estimated: { lambda: 'estimate' } } },
  igarch: { model: igarch, process: igarchProcess },
  aparch: { model: aparch, process: aparchProcess },
  'component-garch': { model: componentGarch, process: componentGarchProcess },
  figarch: { model: figarch, process: figarchProcess },
  'realized-egarch': { model: realizedEgarch, process: realizedEgarchProcess },
  'filtered-historical': { model: filteredHistorical, process: garchProcess },
};

export const tailEntries: Readonly<Record<string, Entry<TailModel, TailProcess>>> = {
  'caviar-al': { model: caviarAl, process: caviarProcess },
  'gas-1f': { model: gasOneFactor, process: gasOneFactorProcess, ...withMeasure },
  'gas-2f': { model: gasTwoFactor, process: gasTwoFactorProcess, ...withMeasure, options: ['realized'] },
  'garch-fz': { model: garchFz, process: garchFzProcess, ...withMeasure, options: ['realized'] },
  hybrid: { model: hybrid, process: hybridProcess, ...withMeasure },
};

export const modelIds: readonly string[] = [
  ...Object.keys(volatilityEntries),
  'historical',
  ...Object.keys(tailEntries),
];

const FAMILY_OPTIONS = [
  'order',
  'windows',
  'lags',
  'link',
  'lambda',
  'positiveIntercept',
  'realized',
  'scoreSign',
] as const;

export function takesOption(id: string, option: keyof VariantOptions): boolean {
  return (volatilityEntries[id] ?? tailEntries[id])?.options?.includes(option) ?? false;
}

/** An option that the model would not read is refused, so that no one believes it took effect. */
export function resolveModel(choice: ModelChoice): Model {
  const id = requireOneOf('model', choice.model, modelIds);
  const stray = FAMILY_OPTIONS.find((option) => choice[option] && !takesOption(id, option));
  if (stray) throw new InputError(`${id} has no option "${stray}"`);
  return (volatilityEntries[id] ?? tailEntries[id])?.model(choice) ?? historical();
}

export function resolveVolatilityModel(choice: ModelChoice): VolatilityModel {
  const model = resolveModel(choice);
  if (model.kind !== 'volatility') throw new InputError(`${model.title} models VaR and ES, not a variance`);
  return model;
}
