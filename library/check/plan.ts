/** Which laws and studies a user's implementation, or a user's new model, is put through. */
import { InputError, requireOneOf } from '../../models/input-error.js';
import { RandomStream } from '../../models/numerics/random-stream.js';
import { agreesWithReference, backtestLaws } from '../../spec/laws/backtests.js';
import { lawInquiries, volatilityLaws } from '../../spec/laws/index.js';
import { tailLaws } from '../../spec/laws/tail-risk.js';
import type { Inquiry, RunSettings } from '../../validation/engine/inquiry.js';
import { byProfile } from '../../validation/engine/monte-carlo/study.js';
import type { Backtest } from '../../validation/statistics/backtests/backtest.js';
import { backtestAgreementStudy, fitAgreementStudy, tailAgreementStudy } from '../../validation/studies/agreement.js';
import { autocorrelationStudy } from '../../validation/studies/autocorrelation.js';
import { kupiecStudy } from '../../validation/studies/backtest-exact-size.js';
import { forecastStudy } from '../../validation/studies/forecasts.js';
import { recoveryStudy } from '../../validation/studies/recovery.js';
import { tailRecoveryStudy } from '../../validation/studies/tail-recovery.js';
import {
  parseReply,
  PROTOCOL_VERSION,
  replies,
  type Call,
  type Description,
} from '../../validation/subjects/external/protocol.js';
import { backtestSubject, tailSubject, volatilitySubject } from '../../validation/subjects/external/subjects.js';
import { defineSubject, samplerFor, type ModelDefinition, type Subject } from '../../validation/subjects/subject.js';
import { referenceToolkit } from '../../validation/subjects/toolkit.js';

export interface PlanSettings extends RunSettings {
  /** Of each cell of a study. */
  readonly replications?: number;
}

const { subjects, tailSubjects, backtests } = referenceToolkit;

export function requireSubjectId(id: string): string {
  return requireOneOf('model or backtest', id, [subjects, tailSubjects, backtests].flatMap(Object.keys));
}

export function describe(call: Call, id: string): Description {
  return parseReply('describe', replies.describe, call('describe', { protocol: PROTOCOL_VERSION, as: id }));
}

/** A filter need not give the likelihood. If it gives one here, it must always, and rightly. */
function withLikelihoodIfGiven(subject: Subject): Subject {
  const { parameters } = subject.process.typical;
  const series = samplerFor(subject)(100, new RandomStream('likelihood'));
  try {
    const reply = subject.filter?.({
      parameters,
      series,
      distribution: subject.distributions[0],
      initialVariance: series.variance[0],
    });
    return { ...subject, reportsLikelihood: reply?.logLikelihood !== undefined };
  } catch {
    // The laws of the filter will meet the same error, and report it with its case.
    return subject;
  }
}

/** Paired figures vary little, so they need few samples. */
function comparedSamples(settings: PlanSettings): number {
  return Math.min(settings.replications ?? Infinity, byProfile(settings, 50, 500));
}

function volatilityInquiries(settings: PlanSettings, subject: Subject): Inquiry[] {
  const { fit, forecast } = subject;
  const { replications } = settings;
  return [
    ...lawInquiries(settings, volatilityLaws, subject, subject),
    ...(fit ? [recoveryStudy(settings, { ...subject, fit }, { replications })] : []),
    ...(fit && !subject.native
      ? [fitAgreementStudy(settings, { ...subject, fit }, subjects[subject.id], comparedSamples(settings))]
      : []),
    ...(forecast ? [forecastStudy(settings, { ...subject, forecast })] : []),
  ];
}

function backtestInquiries(settings: PlanSettings, id: string, yours: Backtest): Inquiry[] {
  const reference = backtests[id];
  const { replications = byProfile(settings, 400, 4000) } = settings;
  return [
    ...lawInquiries(
      settings,
      [...backtestLaws, agreesWithReference(id, reference)],
      { [id]: yours },
      { id, title: yours.title },
    ),
    backtestAgreementStudy(settings, id, { yours, reference }, replications),
    ...(id === 'kupiec' ? [kupiecStudy(settings, { backtests: { kupiec: yours } }, settings.replications)] : []),
  ];
}

/** Everything that applies to an implementation of the model or backtest `id`. */
export function implementationInquiries(
  settings: PlanSettings,
  id: string,
  call: Call,
  description: Description,
): Inquiry[] {
  const needed = id in backtests ? ['backtest'] : id in subjects ? ['filter', 'fit', 'forecast'] : ['filter', 'fit'];
  const offers = (operation: string): boolean => description.operations.some((each) => each === operation);
  if (!needed.some(offers))
    throw new InputError(
      `to be checked as ${id} it must offer ${needed.join(' or ')}, and it offers ${description.operations.join(', ')}`,
    );
  if (id in backtests) return backtestInquiries(settings, id, backtestSubject(call, backtests[id]));
  if (id in subjects)
    return volatilityInquiries(settings, withLikelihoodIfGiven(volatilitySubject(call, description, subjects[id])));
  const reference = tailSubjects[id];
  const subject = tailSubject(call, description, reference);
  const fitting = { ...subject, filter: reference.filter };
  const [ofFit, ofFilter] = [true, false].map((wanted) =>
    tailLaws.filter((law) => law.id.startsWith('estimate') === wanted),
  );
  return [
    ...(offers('filter') ? lawInquiries(settings, ofFilter, subject, subject) : []),
    ...(offers('fit')
      ? [
          ...lawInquiries(settings, ofFit, fitting, subject),
          tailRecoveryStudy(settings, fitting, { replications: settings.replications }),
          tailAgreementStudy(settings, fitting, reference, comparedSamples(settings)),
        ]
      : []),
  ];
}

/** Every law and study of a model that comes with its own simulator. */
export function modelInquiries(settings: PlanSettings, definition: ModelDefinition): Inquiry[] {
  const subject = defineSubject(definition);
  return [
    ...volatilityInquiries(settings, subject),
    ...(subject.model().measureDynamics ? [autocorrelationStudy(settings, subject)] : []),
  ];
}
