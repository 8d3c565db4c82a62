import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['spec/**/*.spec.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // One more than a small machine's cores, since many tests wait for a timeout or another process.
    maxWorkers: 3,
    // The series that a developer has downloaded must not change what the tests see.
    env: { XDG_CACHE_HOME: join(tmpdir(), 'volcheck-empty-cache') },
  },
});
