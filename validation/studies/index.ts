import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import { byProfile } from '../engine/monte-carlo/study.js';
import { tailEntries, volatilityEntries } from '../subjects/registry.js';
import type { Toolkit } from '../subjects/toolkit.js';
import { autocorrelationStudy } from './autocorrelation.js';
import { kupiecStudy, monteCarloPValueStudy } from './backtest-exact-size.js';
import { powerStudy } from './backtest-power.js';
import { sizeStudy } from './backtest-size.js';
import { confidenceSetStudy, dieboldMarianoStudy, noisyProxyStudy } from './comparison.js';
import { forecastStudy, stepAveragingStudy } from './forecasts.js';
import { heavyTailStudy } from './heavy-tails.js';
import { likelihoodRatioStudy } from './likelihood-ratio.js';
import { longMemoryStudy } from './long-memory.js';
import { realizedMeasureStudy } from './realized-measures.js';
import { recoveryStudy } from './recovery.js';
import { stationarityStudy } from './stationarity.js';
import { tailRecoveryStudy } from './tail-recovery.js';

export function studies(settings: RunSettings, toolkit: Toolkit): Inquiry[] {
  const { subjects, tailSubjects } = toolkit;
  const huang = [subjects['realized-garch'], subjects['realized-har-garch']];
  const chosen = byProfile(settings, Object.keys(volatilityEntries), Object.keys(subjects)).map((id) => subjects[id]);
  return [
    ...chosen.map((subject) => recoveryStudy(settings, subject)),
    ...byProfile(settings, Object.keys(tailEntries), Object.keys(tailSubjects)).map((id) =>
      tailRecoveryStudy(settings, tailSubjects[id]),
    ),
    heavyTailStudy(settings, subjects.garch, 'alpha'),
    ...byProfile(settings, huang.slice(0, 1), huang).map((subject) => heavyTailStudy(settings, subject, 'sigmaU')),
    likelihoodRatioStudy(settings, toolkit),
    ...huang.map((subject) => autocorrelationStudy(settings, subject)),
    stationarityStudy(settings, toolkit),
    ...chosen.map((subject) => forecastStudy(settings, subject)),
    ...huang.map((subject) => stepAveragingStudy(settings, subject)),
    realizedMeasureStudy(settings, toolkit),
    ...[longMemoryStudy, kupiecStudy, monteCarloPValueStudy, powerStudy, sizeStudy].map((build) =>
      build(settings, toolkit),
    ),
    ...[dieboldMarianoStudy, confidenceSetStudy, noisyProxyStudy].map((build) => build(settings, toolkit)),
  ];
}
