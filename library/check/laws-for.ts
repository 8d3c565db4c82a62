import type { RunSettings } from '../../validation/engine/inquiry.js';
import { callsTo, type Implementation } from '../../validation/subjects/external/implementation.js';
import type { ModelDefinition } from '../../validation/subjects/subject.js';
import { runSettings } from '../validate/validate.js';
import { describe, implementationInquiries, modelInquiries, requireSubjectId } from './plan.js';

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
  subject: (Implementation & { readonly as: string }) | ModelDefinition,
  options: Partial<RunSettings> = {},
): RunnableLaw[] {
  const settings = runSettings(options);
  const inquiries =
    'as' in subject
      ? implementationInquiries(
          settings,
          requireSubjectId(subject.as),
          callsTo(subject),
          describe(callsTo(subject), subject.as),
        )
      : modelInquiries(settings, subject);
  return inquiries
    .filter(({ id }) => id.startsWith('law/'))
    .map(({ id, tasks, conclude }) => ({
      id,
      verify() {
        const [{ verdict, statement, reason, counterexample }] = conclude(tasks.map((task) => task())).findings;
        if (verdict !== 'pass') throw new Error(`${statement}: ${verdict}. ${reason}`, { cause: counterexample });
      },
    }));
}
