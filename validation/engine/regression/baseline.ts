import type { Claim, Results } from '../claim.js';
import { resultsJson } from './stored-results.js';

const LARGEST_BASELINE = 1_000_000;

const KEPT = [
  'id',
  'kind',
  'verdict',
  'statement',
  'estimate',
  'expected',
  'standardError',
  'accepted',
  'replicates',
] as const;

/**
 * The part of a run that `diff` reads, under 1 MB. Exhibits and cells without data always go. If that is not enough, the
 * replications go, then the wording of the claims, and last the published cells that count neither way.
 */
export function baselineOf(results: Results): string {
  const slim = (claim: Claim): Partial<Claim> => Object.fromEntries(KEPT.map((field) => [field, claim[field]]));
  const steps: ((claims: Partial<Claim>[]) => Partial<Claim>[])[] = [
    (claims) => claims.map((claim) => ({ ...claim, replicates: undefined })),
    (claims) => claims.map((claim) => ({ ...claim, statement: '' })),
    (claims) => claims.filter(({ verdict }) => verdict !== 'not-comparable'),
  ];
  let claims = results.claims.filter(({ verdict }) => verdict !== 'unavailable').map(slim);
  const text = (): string => resultsJson({ ...results, claims, sections: [] });
  for (const step of steps) if (Buffer.byteLength(text()) >= LARGEST_BASELINE) claims = step(claims);
  return text();
}
