import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { normalQuantile } from '../../../models/numerics/special.js';
import type { Finding, Point, Range } from '../claim.js';
import { formatNumber } from '../format.js';
import type { Measured } from './estimators.js';

/** Bonferroni's bound holds the chance of any false alarm to 1% in a run of up to this many study claims. */
export const MOST_STUDY_CLAIMS = 2_500;
export const FALSE_ALARM = 0.01;

export const PASS_Z = normalQuantile(0.975);
/** Fixed, so that a claim gets the same verdict alone as in a whole run. */
export const FAIL_Z = -normalQuantile(FALSE_ALARM / (2 * MOST_STUDY_CLAIMS));

export interface Expectation {
  readonly id: string;
  readonly statement: string;
  readonly source: string;
  readonly expected?: number;
  /** A distance from `expected`, or a range. Set from theory, before any result is seen. */
  readonly tolerance: number | Range;
  /** The cells that it rests on. Default: all of its study's. */
  readonly cells?: readonly string[];
}

export function packReplicates(values: Float64Array): string {
  return deflateRawSync(Buffer.from(new Float32Array(values).buffer)).toString('base64');
}

export function unpackReplicates(packed: string): Float64Array {
  const bytes = inflateRawSync(Buffer.from(packed, 'base64'), { maxOutputLength: 2 ** 26 });
  return new Float64Array(new Float32Array(new Uint8Array(bytes).buffer));
}

export function describeRange({ lower, upper }: Range): string {
  if (lower === undefined) return `at most ${formatNumber(upper)}`;
  return upper === undefined ? `at least ${formatNumber(lower)}` : `${formatNumber(lower)} to ${formatNumber(upper)}`;
}

/**
 * Passes if the 95% interval lies inside the tolerance, and fails if the far wider simultaneous interval lies outside.
 * Anything between is inconclusive: too few replications can never give a pass.
 */
export function judge({ tolerance, cells, ...claim }: Expectation, measured: Measured): Finding {
  const { estimate, standardError, replicates } = measured;
  const center = claim.expected ?? NaN;
  const accepted = typeof tolerance === 'number' ? { lower: center - tolerance, upper: center + tolerance } : tolerance;
  const { lower = -Infinity, upper = Infinity } = accepted;
  const stated = { ...claim, kind: 'study', cells, accepted, replications: replicates.length } as const;
  if (!Number.isFinite(estimate + standardError)) {
    return {
      ...stated,
      verdict: 'fail',
      reason: 'A replication gave no finite value for this figure, or all gave the same.',
    };
  }
  const interval = measured.interval(PASS_Z);
  const wide = measured.interval(FAIL_Z);
  const verdict =
    interval.lower >= lower && interval.upper <= upper
      ? 'pass'
      : wide.upper < lower || wide.lower > upper
        ? 'fail'
        : 'inconclusive';
  const distances = [lower, upper].filter(Number.isFinite).map((end) => Math.abs(end - center));
  const reason = {
    pass: undefined,
    fail: `Measured ${formatNumber(estimate)} (Monte Carlo error ${formatNumber(standardError, 2)}), where ${describeRange(accepted)} is accepted.`,
    inconclusive: `The 95% interval, ${describeRange(interval)}, is not wholly inside the accepted range, ${describeRange(accepted)}.`,
  }[verdict];
  return {
    ...stated,
    verdict,
    estimate,
    standardError,
    tolerance: claim.expected === undefined ? undefined : Math.max(...distances),
    interval,
    reason,
    replicates: packReplicates(replicates),
  };
}

/** A figure and its 95% interval, for a chart. */
export function plotted(measured: Measured): Pick<Point, 'y' | 'low' | 'high'> {
  const { lower, upper } = measured.interval(PASS_Z);
  return { y: measured.estimate, low: lower, high: upper };
}

/** A figure with its Monte Carlo error in brackets, for a table. */
export function withError({ estimate, standardError }: Measured): string {
  if (!(standardError > 1e-7 * Math.abs(estimate))) return formatNumber(estimate, 3);
  const decimals = Math.max(0, Math.min(8, 1 - Math.floor(Math.log10(standardError))));
  return `${estimate.toFixed(decimals)} (${standardError.toFixed(decimals)})`;
}
