import { runSettings, type Inquiry, type RunSettings } from '../../validation/engine/inquiry.js';
import { callsTo, type Implementation } from '../../validation/subjects/external/implementation.js';
import type { ModelDefinition } from '../../validation/subjects/subject.js';
import { describe, firstAnswer, implementationInquiries, modelInquiries, requireSubjectId } from './plan.js';

export interface RunnableLaw {
  readonly id: string;
  /** Throws unless the law passes, with the reason; the counterexample is the error's `cause`. */
  verify(): void;
}

/**
 * The laws that apply to an implementation of the model or backtest `as`, or to a new model, for any test runner.
 * @example test.each(lawsFor({ as: 'garch', filter, fit }))('$id', ({ verify }) => verify());
 */
export function lawsFor(
  subject: (Implementation & { readonly as?: string }) | ModelDefinition,
  options: Partial<RunSettings> = {},
): RunnableLaw[] {
  const settings = runSettings(options);
  const ofImplementation = (implementation: Implementation, as: string | undefined): Inquiry[] => {
    const call = callsTo(implementation);
    const description = describe(call, as && requireSubjectId(as));
    return implementationInquiries(settings, call, {
      as,
      description,
      reportsLikelihood: firstAnswer(call, as, description)?.logLikelihood !== undefined,
    });
  };
  const inquiries = 'process' in subject ? modelInquiries(settings, subject) : ofImplementation(subject, subject.as);
  return inquiries
    .filter(({ id }) => id.startsWith('law/'))
    .map(({ id, tasks, conclude }) => ({
      id,
      verify() {
        const { findings } = conclude(tasks.map((task) => task()));
        const broken =
          findings.find(({ verdict }) => verdict === 'fail') ?? findings.find(({ verdict }) => verdict !== 'pass');
        if (broken)
          throw new Error(`${broken.statement}: ${broken.verdict}. ${broken.reason}`, { cause: broken.counterexample });
      },
    }));
}
