/** The run-time half of mutation-switches.js: names the mutant under test, and hands the dry run's counts to Stryker. */
import { afterAll, afterEach, beforeEach, inject } from 'vitest';

const provided = inject as (key: string) => string;
const dryRun = provided('mode') === 'dry-run';
const shared = globalThis as unknown as Record<string, Record<string, never>>;
const switches = (shared.mutationSwitches ??= {
  active: dryRun ? -1 : Number(provided('activeMutant')),
  hits: new Float64Array(dryRun ? 100_000 : 0),
} as never) as { hits: Float64Array };

function handOver(during: 'loading' | 'test') {
  const stryker = shared[provided('globalNamespace')] as { currentTestId?: string; mutantCoverage?: object };
  const coverage = (stryker.mutantCoverage ??= { static: {}, perTest: {} }) as {
    static: Record<number, number>;
    perTest: Record<string, Record<number, number>>;
  };
  const counts = during === 'loading' ? coverage.static : (coverage.perTest[String(stryker.currentTestId)] ??= {});
  switches.hits.forEach((hits, id) => {
    if (hits > 0) counts[id] = (counts[id] ?? 0) + hits;
  });
  switches.hits.fill(0);
}

if (dryRun) {
  beforeEach(() => handOver('loading'));
  afterEach(() => handOver('test'));
  afterAll(() => handOver('loading'));
}
