/** What a review is of, and the claims that it is made of. */
import type { VolatilityFitSettings } from '../../models/estimation/fit-volatility.js';
import type { Series } from '../../models/series.js';
import type { Finding } from '../engine/claim.js';
import type { Inquiry, RunSettings } from '../engine/inquiry.js';
import type { ForecastRecord } from '../statistics/backtests/backtest.js';
import { resolveModel, type ModelChoice } from '../subjects/registry.js';

export type Candidate = ModelChoice & Pick<VolatilityFitSettings, 'mean'>;

export interface ReviewDesign {
  /** Of a rolling window. Default: an expanding one, which starts with 1,000 days or half the series. */
  readonly window?: number;
  /** Days between estimations. Default 50, or more to keep to 100 refits. */
  readonly refit?: number;
}

export interface ReviewCase {
  /** One segment of a claim's id. */
  readonly id: string;
  readonly name: string;
  readonly series: Series;
  readonly level: number;
  /** The user's own forecasts, which are then what is reviewed. */
  readonly record?: ForecastRecord;
  /** What the reader inferred or left out. */
  readonly notes: readonly string[];
  /** Why it cannot be reviewed. */
  readonly error?: string;
}

/** Plain data, from which any thread rebuilds the review. */
export interface ReviewPlan extends RunSettings, ReviewDesign {
  readonly cases: readonly ReviewCase[];
  readonly models: readonly Candidate[];
}

export const RECORD = 'Your forecasts';

export function labelOf(candidate: Candidate): string {
  const model = resolveModel(candidate);
  return model.kind === 'volatility' && !model.empiricalShocks ? `${model.title}, ${model.distribution}` : model.title;
}

/** One series with one model, or with its record. */
export interface Setting {
  readonly plan: ReviewPlan;
  readonly case: ReviewCase;
  /** The identity of the part of the review that has this id. */
  part(id: string, title: string, label?: string): Pick<Inquiry, 'id' | 'chapter' | 'title' | 'page' | 'place'>;
  /** The scorecard's row for a model. */
  rowOf(label: string): string;
}

export interface Concern {
  readonly id: string;
  readonly statement: string;
  readonly source: string;
  /** What was seen, either way. */
  readonly reason?: string;
  readonly advice?: string;
  readonly estimate?: number;
}

/** A weaker finding: if it does not hold it is a warning, which rejects nothing. */
export function concern(holds: boolean, { advice, ...claim }: Concern): Finding {
  return holds
    ? { ...claim, kind: 'study', verdict: 'pass' }
    : { ...claim, kind: 'study', verdict: 'inconclusive', warning: true, advice };
}

export function once<Value>(compute: () => Value): () => Value {
  let known: [Value] | undefined;
  return () => (known ??= [compute()])[0];
}
