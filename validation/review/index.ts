/** One model, or one record of forecasts, on one user's series. */
import { fitVolatility } from '../../models/estimation/fit-volatility.js';
import type { Claim, Outcome } from '../engine/claim.js';
import { formatPercent, plural, slug } from '../engine/format.js';
import { simpleInquiry, type Inquiry } from '../engine/inquiry.js';
import { backtestData } from '../statistics/backtests/backtest.js';
import { resolveVolatilityModel } from '../subjects/registry.js';
import { backtestInquiry } from './backtest.js';
import {
  concern,
  labelOf,
  once,
  RECORD,
  type Candidate,
  type ReviewCase,
  type ReviewPlan,
  type Setting,
} from './case.js';
import { challengersInquiry, type Entrant } from './challengers.js';
import { dataInquiry } from './data.js';
import { fitInquiries, orMessage } from './fit.js';
import { challengersFor, FEWEST_DAYS, firstOrigin, outOfSample } from './forecasts.js';
import { powerInquiry } from './power.js';
import { recoveryInquiries } from './recovery.js';

function settingFor(plan: ReviewPlan, one: ReviewCase): Setting {
  const many = plan.cases.length > 1;
  const severalModels = !one.record && plan.models.length > 1;
  return {
    plan,
    case: one,
    part: (id, title, label) => ({
      id: ['review', many && one.id, severalModels && label && slug(label), id].filter(Boolean).join('/'),
      title,
      chapter: one.name,
      page: many ? `series-${one.id}` : undefined,
    }),
    rowOf: (label) => (many ? (severalModels ? `${one.name}: ${label}` : one.name) : label),
  };
}

function caseInquiries(plan: ReviewPlan, one: ReviewCase): Inquiry[] {
  const setting = settingFor(plan, one);
  const { series, level, record } = one;
  const models = record ? [] : plan.models;
  const labels = record ? [RECORD] : models.map(labelOf);
  const data = dataInquiry(setting, labels[0]);
  if (one.error !== undefined) return [data];
  const days = series.returns.length;
  const first = firstOrigin(days, plan);
  const entrant = (candidate: Candidate, reviewed: boolean): Entrant => ({
    label: labelOf(candidate),
    reviewed,
    flags: `--model ${candidate.model}${candidate.distribution ? ` --distribution ${candidate.distribution}` : ''}`,
    forecasts: () => orMessage(() => outOfSample(series, candidate, level, plan, first)),
  });
  const reviewed: Entrant[] = record
    ? [{ label: RECORD, reviewed: true, forecasts: () => ({ ...backtestData(record), flagged: 0 }) }]
    : models.map((candidate) => entrant(candidate, true));
  const others = challengersFor(series)
    .map((candidate) => entrant(candidate, false))
    .filter(({ label }) => !labels.includes(label));
  const tooShort = simpleInquiry(
    { ...setting.part('challengers', 'Challengers'), place: [setting.rowOf(labels[0]), 'Challengers'] },
    () => ({
      findings: [
        concern(false, {
          id: 'confidence-set',
          statement: `${labels[0]}: no challenger is clearly better`,
          source: 'volcheck',
          reason: `None could be run: they need ${FEWEST_DAYS} days, and there are ${days}.`,
        }),
      ],
    }),
  );
  return [
    data,
    ...models.flatMap((candidate) => {
      const fitted = once(() => orMessage(() => fitVolatility(resolveVolatilityModel(candidate), series, candidate)));
      return [...fitInquiries(setting, candidate, fitted), ...recoveryInquiries(setting, candidate, fitted)];
    }),
    ...reviewed.map(({ label, forecasts }) => backtestInquiry(setting, label, forecasts)),
    powerInquiry(setting, record ? days : days - first, labels[0]),
    days < FEWEST_DAYS ? tooShort : challengersInquiry(setting, [...reviewed, ...others], days - first),
  ];
}

export function reviewInquiries(plan: ReviewPlan): Inquiry[] {
  return plan.cases.flatMap((one) => caseInquiries(plan, one));
}

export function reviewOutcome({ cases }: ReviewPlan, claims: readonly Claim[]): Outcome {
  const rowsOf = (chosen: readonly Claim[]): string[] => [...new Set(chosen.map(({ place }) => place?.[0] ?? ''))];
  const failed = claims.filter(({ verdict }) => verdict === 'fail');
  const unusable = failed.filter(({ id }) => id.endsWith('/usable')).length;
  const [all, rejected] = [claims, failed].map(rowsOf);
  const warnings = plural(claims.filter(({ warning }) => warning).length, 'warning');
  const use = `for the ${formatPercent(cases[0].level)} VaR${cases.length === 1 ? ` of ${cases[0].name}` : ''}`;
  if (failed.length === 0) {
    const power = claims
      .filter(({ id }) => id.endsWith('/small-var'))
      .sort((a, b) => (a.estimate ?? 0) - (b.estimate ?? 0))[0];
    return {
      tone: claims.some(({ warning }) => warning) ? 'warning' : 'good',
      headline: `NOT REJECTED: ${all.length === 1 ? all[0] : `none of ${all.length}`}, with ${warnings}`.replace(
        'NOT REJECTED: none of',
        'NOT REJECTED: all',
      ),
      detail: `Nothing rules it out ${use}, which is no proof that it is right. ${power?.reason ?? ''}`.trim(),
    };
  }
  return {
    tone: 'bad',
    headline: `REJECTED: ${all.length === 1 ? all[0] : `${rejected.length - unusable} of ${all.length}`}${unusable > 0 ? `; ${unusable} could not be reviewed` : ''}`,
    detail: `${all.length === 1 ? `It is not fit ${use}. ${failed[0].reason}` : `Not fit ${use}, or not reviewed: ${rejected.slice(0, 12).join('; ')}${rejected.length > 12 ? '; …' : ''}.`} With ${warnings}.`,
  };
}
