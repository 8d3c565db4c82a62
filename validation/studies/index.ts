import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import { byProfile } from '../engine/monte-carlo/study.js';
import { tailEntries, volatilityEntries } from '../subjects/registry.js';
import type { Toolkit } from '../subjects/toolkit.js';
import { autocorrelationStudy } from './autocorrelation.js';
import { kupiecStudy, monteCarloPValueStudy } from './backtest-exact-size.js';
import { powerStudy } from './backtest-power.js';
import { sizeStudy } from './backtest-size.js';
import { confidenceSetStudy, dieboldMarianoStudy, noisyProxyStudy } from './comparison.js';
import { diagnosticsStudy, overallVerdictStudy, superiorAbilityStudy } from './diagnostics.js';
import { forecastStudy, stepAveragingStudy } from './forecasts.js';
import { heavyTailStudy } from './heavy-tails.js';
import { likelihoodRatioStudy } from './likelihood-ratio.js';
import { longMemoryStudy } from './long-memory.js';
import { realizedMeasureStudy } from './realized-measures.js';
import { recoveryStudy } from './recovery.js';
import { riskStudy } from './risk-measurement.js';
import { stationarityStudy } from './stationarity.js';
import { tailRecoveryStudy } from './tail-recovery.js';

export function studies(settings: RunSettings, toolkit: Toolkit): Inquiry[] {
  const { subjects, tailSubjects } = toolkit;
  const huang = [subjects['realized-garch'], subjects['realized-har-garch']];
  const chosen = Object.values(subjects).filter(({ id }) =>
    byProfile(settings, id in volatilityEntries || id === 'ewma-estimated', true),
  );
  return [
    ...chosen
      .filter(({ process }) => Object.keys(process.typical.parameters).length > 0)
      .map((subject) => recoveryStudy(settings, subject)),
    // The 1% quantile of 1,000 residuals is violated 10.5 times in 1,001, and estimation adds a little.
    riskStudy(settings, toolkit.riskSubjects['filtered-historical'], {
      targets: { coverage: 0.3 },
      source: 'consistency of the sample quantile of the residuals',
    }),
    ...byProfile(settings, Object.keys(tailEntries), Object.keys(tailSubjects)).map((id) =>
      tailRecoveryStudy(settings, tailSubjects[id]),
    ),
    heavyTailStudy(settings, subjects.garch, 'alpha'),
    ...byProfile(settings, huang.slice(0, 1), huang).map((subject) => heavyTailStudy(settings, subject, 'sigmaU')),
    likelihoodRatioStudy(settings, toolkit),
    diagnosticsStudy(settings, toolkit),
    ...huang.map((subject) => autocorrelationStudy(settings, subject)),
    stationarityStudy(settings, toolkit),
    ...chosen.map((subject) => forecastStudy(settings, subject)),
    ...huang.map((subject) => stepAveragingStudy(settings, subject)),
    realizedMeasureStudy(settings, toolkit),
    ...[longMemoryStudy, kupiecStudy, monteCarloPValueStudy, powerStudy, sizeStudy, overallVerdictStudy].map((build) =>
      build(settings, toolkit),
    ),
    ...[dieboldMarianoStudy, confidenceSetStudy, superiorAbilityStudy, noisyProxyStudy].map((build) =>
      build(settings, toolkit),
    ),
  ];
}
