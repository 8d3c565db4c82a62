import { chapters } from '../../validation/studies/chapters.js';
import { simpleCheck, type Check, type CheckSettings } from '../../validation/engine/inquiry.js';
import type { Subject } from '../../validation/subjects/subject.js';
import type { Toolkit } from '../../validation/subjects/toolkit.js';
import { auditLaws } from './audit.js';
import { backtestLaws } from './backtests.js';
import { comparisonLaws } from './comparison.js';
import { distributionLaws } from './distributions.js';
import * as dynamics from './dynamics.js';
import * as filtering from './filtering.js';
import * as fitting from './fitting.js';
import { identityLaws } from './identities.js';
import type { Law, LawSettings } from './law.js';
import { realizedMeasureLaws } from './realized-measures.js';
import { realizedTwinLaw, tailLaws } from './tail-risk.js';

/** The laws that every volatility model obeys, where they apply. */
export const volatilityLaws: readonly Law<Subject>[] = [
  ...Object.values(filtering),
  ...Object.values(fitting),
  ...Object.values(dynamics),
];

/** One check for each law that applies, with ids `law/<group>/<law>`. */
export function lawChecks<Target>(
  settings: CheckSettings & LawSettings,
  laws: readonly Law<Target>[],
  target: Target,
  group: { id: string; title: string },
): Check[] {
  const section = `law/${group.id}`;
  return laws
    .filter((law) => law.appliesTo(target))
    .map((law) =>
      simpleCheck({ id: `${section}/${law.id}`, section, chapter: chapters.laws, title: group.title }, () => ({
        findings: [{ ...law.check(target, settings), id: '', statement: `${group.title}: ${law.statement}` }],
      })),
    );
}

export function allLaws(settings: CheckSettings & LawSettings, toolkit: Toolkit): Check[] {
  return [
    ...Object.values(toolkit.subjects).flatMap((subject) => lawChecks(settings, volatilityLaws, subject, subject)),
    ...Object.values(toolkit.tailSubjects).flatMap((subject) => lawChecks(settings, tailLaws, subject, subject)),
    ...lawChecks(settings, [...identityLaws, realizedTwinLaw], toolkit, { id: 'identities', title: 'Between models' }),
    ...lawChecks(settings, realizedMeasureLaws, toolkit, { id: 'measures', title: 'Realized measures' }),
    ...lawChecks(settings, backtestLaws, toolkit.backtests, { id: 'backtests', title: 'Backtests' }),
    ...lawChecks(settings, comparisonLaws, toolkit, { id: 'comparison', title: 'Losses and comparison' }),
    ...lawChecks(settings, auditLaws, toolkit, { id: 'audit', title: 'The audit' }),
    ...toolkit.distributions.flatMap((family) =>
      lawChecks(settings, distributionLaws, family, {
        id: `distribution-${family.id}`,
        title: `The ${family.id} distribution`,
      }),
    ),
  ];
}
