import { relative } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import { fastMutationSwitches } from './spec/support/mutation-switches.js';

/** A run stops at its first failure. The file that killed the last mutant is likely to kill its neighbour; then the quickest. */
class LikelyKillerFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId, project }) => {
      const path = relative(this.ctx.config.root, moduleId);
      if (path.includes('laws')) return 4;
      const failed = this.ctx.cache.getFileTestResults(`${project.name}:${path}`)?.failed;
      return (failed ? 0 : 2) + (path.includes('models') ? 0 : 1);
    };
    return files.toSorted((a, b) => rank(a) - rank(b));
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
