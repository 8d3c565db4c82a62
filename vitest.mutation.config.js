import { defineConfig } from 'vitest/config';

/** The tests that run in one process on the source. Mutated code runs many times slower, so each law gets fewer cases. */
export default defineConfig({
  test: {
    include: ['spec/unit/*.spec.ts', 'spec/laws/*.spec.ts'],
    testTimeout: 600_000,
    isolate: false,
    env: { VOLCHECK_LAW_SHARE: '0.2' },
  },
});
