import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { fastMutationSwitches } from './spec/support/mutation-switches.js';

/** A run stops at its first failure. The file that killed the last mutant is likely to kill its neighbour; the laws are slowest. */
class LikelyKillerFirst extends BaseSequencer {
  async sort(files) {
    const isLaw = (file) => Number(file.moduleId.includes('/laws/'));
    return (await super.sort(files)).sort((a, b) => isLaw(a) - isLaw(b));
  }
}

/** The tests that run in one process on the source, with fewer cases for each law. */
export default defineConfig({
  plugins: [fastMutationSwitches],
  test: {
    include: ['spec/unit/**/*.spec.ts', 'spec/laws/*.spec.ts'],
    setupFiles: ['spec/support/mutation-setup.ts'],
    sequence: { sequencer: LikelyKillerFirst },
    testTimeout: 600_000,
    isolate: false,
    env: { VOLCHECK_LAW_SHARE: '0.1' },
  },
});
