import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { root, scratch } from './helpers.js';

export const examples = (name) => join(root, 'examples', name);

/** A scratch folder in which to run `check`. */
export function checking() {
  const place = scratch();
  function check(...args) {
    const { status, stdout, stderr } = place.run(['check', ...args]);
    expect([0, 1], stderr).toContain(status);
    const { claims } = JSON.parse(place.read('volcheck-report/results.json'));
    const ids = (verdict) => claims.filter((claim) => claim.verdict === verdict).map(({ id }) => id);
    return { status, stdout, claims, failed: ids('fail'), passed: ids('pass') };
  }
  /** An example with one piece of its text replaced. */
  function altered(name, from, to, example = 'garch.ts') {
    const source = readFileSync(examples(example), 'utf8');
    expect(source).toContain(from);
    return place.write(name, source.replace(from, to));
  }
  return { ...place, check, altered };
}
