import type { Finding } from '../engine/claim.js';
import type { Measured } from '../engine/monte-carlo/estimators.js';
import { PASS_Z } from '../engine/monte-carlo/verdict.js';

/** True if the 95% interval lies above the threshold, false if below, and undefined if it straddles it. */
export function surelyAbove(measured: Measured, threshold = 0): boolean | undefined {
  const { lower, upper } = measured.interval(PASS_Z);
  return lower > threshold ? true : upper < threshold ? false : undefined;
}

interface Conclusion {
  readonly id: string;
  /** The authors' own statement; or, with `ownQuestion`, a question of ours. */
  readonly statement: string;
  /** With the section in which the authors say it. */
  readonly source: string;
  readonly ownQuestion?: boolean;
  readonly evidence: 'replication' | 'simulation';
  /** What the evidence rests on. Only the paper's own data and design can make a claim match or differ. Default `other`. */
  readonly basis?: 'own' | 'other' | 'none';
  /** Undefined if the evidence does not decide. */
  readonly held: boolean | undefined;
  readonly reason: string;
}

export function conclusion({ held, basis = 'other', ownQuestion, ...claim }: Conclusion, measured?: Measured): Finding {
  const figures = measured && {
    estimate: measured.estimate,
    standardError: measured.standardError,
    replications: measured.replicates.length,
  };
  const stated = {
    ...claim,
    ...figures,
    kind: 'published',
    ...(ownQuestion ? { ownQuestion } : { headline: true }),
  } as const;
  if (basis === 'none') return { ...stated, verdict: 'unavailable' };
  if (held === undefined) return { ...stated, verdict: 'not-comparable' };
  const leaning = held ? 'for' : 'against';
  if (basis === 'other' || ownQuestion) return { ...stated, leaning, verdict: 'not-comparable' };
  return held
    ? { ...stated, leaning, verdict: 'matches' }
    : { ...stated, leaning, verdict: 'differs', grade: 'changes-conclusion' };
}

/** Test statistics, each positive where it favours a conclusion. They decide only if some are significant, and all those agree. */
export function bySignificance(statistics: readonly number[]): { held: boolean | undefined; tally: string } {
  const count = (included: (statistic: number) => boolean): number => statistics.filter(included).length;
  const [favour, oppose] = [count((statistic) => statistic > PASS_Z), count((statistic) => statistic < -PASS_Z)];
  return {
    held: favour > 0 === oppose > 0 ? undefined : favour > 0,
    tally: `${count((statistic) => statistic > 0)} of ${statistics.length} comparisons go their way; at 5%, ${favour} significantly so, and ${oppose} significantly the other way.`,
  };
}
