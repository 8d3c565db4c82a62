import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { normalCdf, normalQuantile } from '../../../models/numerics/special.js';
import type { Boundary, Finding, Point, Range } from '../claim.js';
import { formatCount, formatNumber } from '../format.js';
import type { Measured } from './estimators.js';
import { ONE_LOOK } from './looks.js';

/** Bonferroni's bound holds the chance of any false alarm to 1% in a run of up to this many study claims. */
export const MOST_STUDY_CLAIMS = 2_500;
export const FALSE_ALARM = 0.01;

export const PASS_Z = ONE_LOOK.passZ;
/** Fixed, so that a claim gets the same verdict alone as in a whole run. */
export const FAIL_Z = -normalQuantile(FALSE_ALARM / (2 * MOST_STUDY_CLAIMS));

export interface Expectation {
  readonly id: string;
  readonly statement: string;
  readonly source: string;
  readonly expected?: number;
  /** A distance from `expected`, or a range. Set from theory, before any result is seen. */
  readonly tolerance: number | Range;
  /** The cells, or parts of cells, that it rests on. Default: all of its study's. */
  readonly cells?: readonly string[];
  /** Follows the reason, whatever the verdict. */
  readonly remark?: string;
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

/** In standard errors: how far inside its tolerance an estimate must lie to pass at a look, and how far outside to fail. */
function reachesAt({ share, passZ }: Boundary): number[] {
  return [passZ, share === 1 ? FAIL_Z : -normalQuantile(share * normalCdf(-FAIL_Z))];
}

/**
 * The distance at which an estimate has a 5% chance of reaching `reach` at the end, with this fraction done: the predictive
 * power of Spiegelhalter, Freedman and Blackburn (1986).
 */
function onCourseFor(reach: number, fraction: number): number {
  return reach * Math.sqrt(fraction) + normalQuantile(0.05) * Math.sqrt(1 - fraction);
}

/** About how many replications would settle a claim, if its estimate stayed where it is. The interval narrows as 1/√n. */
function replicationsNeeded(
  { estimate, replicates, interval }: Measured,
  lower: number,
  upper: number,
  [passZ, failZ]: number[],
): number {
  const inside = estimate > lower && estimate < upper;
  const reach = interval(inside ? passZ : failZ);
  const ratios = inside
    ? [(estimate - reach.lower) / (estimate - lower), (reach.upper - estimate) / (upper - estimate)]
    : [
        estimate <= lower
          ? (reach.upper - estimate) / (lower - estimate)
          : (estimate - reach.lower) / (estimate - upper),
      ];
  return 1.05 * replicates.length * Math.max(...ratios) ** 2;
}

/**
 * Passes if the 95% interval lies inside the tolerance, and fails if the far wider simultaneous interval lies outside.
 * Anything between is inconclusive: too few replications can never give a pass.
 */
export function judge({ tolerance, cells, remark, ...claim }: Expectation, measured: Measured): Finding {
  const { estimate, standardError, replicates } = measured;
  const center = claim.expected ?? NaN;
  const accepted = typeof tolerance === 'number' ? { lower: center - tolerance, upper: center + tolerance } : tolerance;
  const { lower = -Infinity, upper = Infinity } = accepted;
  const stated = { ...claim, kind: 'study', cells, accepted, replications: replicates.length } as const;
  if (!Number.isFinite(estimate + standardError))
    return {
      ...stated,
      verdict: 'fail',
      reason: 'A replication gave no finite value for this figure, or all gave the same.',
    };
  const isInside = (range: Required<Range>): boolean => range.lower >= lower && range.upper <= upper;
  const isOutside = (range: Required<Range>): boolean => range.upper < lower || range.lower > upper;
  const judgedWith: Finding['judgedWith'] = (look) => {
    const reaches = reachesAt(look);
    const [narrow, wide] = reaches.map(measured.interval);
    const saying = (reason?: string): string | undefined => [reason, remark].filter(Boolean).join(' ') || undefined;
    if (isInside(narrow)) return { verdict: 'pass', reason: saying() };
    if (isOutside(wide))
      return {
        verdict: 'fail',
        reason: saying(
          `Measured ${formatNumber(estimate)} (Monte Carlo error ${formatNumber(standardError, 2)}), where ${describeRange(accepted)} is accepted.`,
        ),
      };
    const open = `The 95% interval${look.share < 1 ? ', widened for repeated looks' : ''}, ${describeRange(narrow)}, is not wholly inside the accepted range, ${describeRange(accepted)}.`;
    const needed = replicationsNeeded(measured, lower, upper, reaches);
    const outlook =
      needed < 1e8
        ? `About ${formatCount(Number(needed.toPrecision(2)))} replications, where it has ${formatCount(replicates.length)}, would ${estimate > lower && estimate < upper ? 'pass' : 'fail'} it if the estimate held.`
        : 'The estimate is at the edge of that range, so no number of replications is sure to settle it.';
    return { verdict: 'inconclusive', reason: saying(`${open} ${outlook}`) };
  };
  const maySettle: Finding['maySettle'] = (fraction, last) => {
    const reaches = reachesAt(last).map((reach) => onCourseFor(reach, fraction));
    if (reaches[0] <= 0) return true;
    const [narrow, wide] = reaches.map(measured.interval);
    return isInside(narrow) || isOutside(wide);
  };
  const distances = [lower, upper].filter(Number.isFinite).map((end) => Math.abs(end - center));
  return {
    ...stated,
    ...judgedWith(ONE_LOOK),
    judgedWith,
    maySettle,
    estimate,
    standardError,
    tolerance: claim.expected === undefined ? undefined : Math.max(...distances),
    interval: measured.interval(PASS_Z),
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
