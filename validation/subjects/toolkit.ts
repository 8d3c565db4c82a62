import { distributionFamilies } from '../../models/distributions/families.js';
import { likelihoodRatioTest } from '../../models/estimation/fit-volatility.js';
import { forecastBlock } from '../../models/forecasting/rolling.js';
import { bipowerVariation, realizedKernel, realizedVariance } from '../../models/realized/measures.js';
import { previousTickReturns } from '../../models/realized/sampling.js';
import { fzLoss } from '../../models/tail-risk/fz-loss.js';
import { har } from '../../models/volatility/har.js';
import { pValuesFollow } from '../audit/test-rules.js';
import { auditEstimates } from '../audit/user-table.js';
import { backtests, monteCarloPValue } from '../statistics/backtests/suite.js';
import { dieboldMariano } from '../statistics/comparison/diebold-mariano.js';
import { tickLoss, varianceLosses } from '../statistics/comparison/losses.js';
import { modelConfidenceSet } from '../statistics/comparison/model-confidence-set.js';
import { exactLocalWhittle, localWhittle } from '../statistics/diagnostics/long-memory.js';
import { resolveModel, tailEntries, volatilityEntries, type VariantOptions } from './registry.js';
import { defineSubject, defineTailSubject, type NativeSubject, type RiskSubject, type TailSubject } from './subject.js';

function members<Entry extends { variants?: Readonly<Record<string, VariantOptions>> }, Member>(
  entries: Readonly<Record<string, Entry>>,
  define: (id: string, entry: Entry, options: VariantOptions) => Member,
): Record<string, Member> {
  return Object.fromEntries(
    Object.entries(entries).flatMap(([id, entry]) => [
      [id, define(id, entry, {})],
      ...Object.entries(entry.variants ?? {}).map(([suffix, options]) => [
        `${id}-${suffix}`,
        define(`${id}-${suffix}`, entry, options),
      ]),
    ]),
  );
}

/** A forecasting rule of the registry, with all the returns as its window. */
function rollingSubject(id: string): RiskSubject {
  const model = resolveModel({ model: id });
  return {
    id,
    title: model.title,
    precision: 1e-9,
    risk({ returns, level }) {
      const days = returns.length;
      return forecastBlock(model, { returns }, { window: days, levels: [level] }, { from: days, to: days + 1 })[0]
        .risk[0];
    },
  };
}

/** Everything that laws and studies put to the test. They reach it only through here, so a fault can be planted in any part. */
export const referenceToolkit = {
  subjects: members<(typeof volatilityEntries)[string], NativeSubject>(volatilityEntries, (id, entry, options) =>
    defineSubject({ id, model: (chosen) => entry.model({ ...options, ...chosen }), process: entry.process(options) }),
  ),
  tailSubjects: members<(typeof tailEntries)[string], TailSubject>(tailEntries, (id, entry, options) =>
    defineTailSubject(id, entry.model(options), entry.process(options)),
  ),
  riskSubjects: { historical: rollingSubject('historical') } as Record<string, RiskSubject>,
  distributions: distributionFamilies,
  har,
  likelihoodRatioTest,
  forecastBlock,
  previousTickReturns,
  realizedVariance,
  realizedKernel,
  bipowerVariation,
  localWhittle,
  exactLocalWhittle,
  backtests,
  monteCarloPValue,
  fzLoss,
  tickLoss,
  varianceLosses,
  dieboldMariano,
  modelConfidenceSet,
  auditEstimates,
  pValuesFollow,
};

export type Toolkit = Readonly<typeof referenceToolkit>;
