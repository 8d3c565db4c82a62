import { InputError, requireInteger, requireOneOf } from '../../models/input-error.js';
import { selection, type Check, type CheckSettings } from '../../validation/check.js';
import { FORMAT_VERSION, type Results } from '../../validation/claim.js';
import { openCheckpoint } from '../../validation/execution/checkpoint.js';
import {
  inlineExecutor,
  poolExecutor,
  threadCount,
  type Executor,
  type Progress,
} from '../../validation/execution/executor.js';
import { packageVersion } from '../../validation/execution/identity.js';
import { runChecks, taskRunner } from '../../validation/execution/run-checks.js';
import { shellWord } from '../../validation/format.js';
import { catalogue, type Job } from './catalogue.js';

export interface ValidateOptions extends Partial<CheckSettings> {
  /** Globs over claim ids. */
  readonly only?: readonly string[];
  /** Threads. The results do not depend on it. */
  readonly jobs?: number;
  /** A file in which finished work is kept as the run goes. The caller removes it once the results are safe. */
  readonly checkpoint?: string;
  /** Take up the work in the checkpoint. */
  readonly resume?: boolean;
  readonly progress?: Progress;
  readonly note?: (message: string) => void;
}

export function checkSettings({ seed = 1, profile = 'quick' }: Partial<CheckSettings>): CheckSettings {
  requireInteger('the seed', seed, 0);
  return { seed, profile: requireOneOf('profile', profile, ['quick', 'full']) };
}

export function jobFor(options: ValidateOptions): Promise<Job> {
  return Promise.resolve({ ...checkSettings(options), only: options.only });
}

async function executorFor(job: Job, checks: readonly Check[], { jobs }: ValidateOptions): Promise<Executor> {
  const threads = Math.min(threadCount(jobs), checks.flatMap(({ tasks }) => tasks).length);
  return threads > 1
    ? poolExecutor(new URL('./worker.js', import.meta.url), job, threads)
    : inlineExecutor(taskRunner(checks));
}

/** Runs the laws, the studies and the evidence on the papers, and returns every claim with its exhibits. */
export async function validate(options: ValidateOptions = {}): Promise<Results> {
  const job = await jobFor(options);
  const { seed, profile, only = [] } = job;
  const checks = catalogue(job);
  const nothing = new InputError(
    `no claim matches ${only.map(shellWord).join(' or ')}; ids begin with law/, study/, fault/, data/ or paper/, and validate --list shows them`,
  );
  if (checks.length === 0) throw nothing;
  const command = (globs: readonly string[]): string =>
    [
      'volcheck validate',
      `--profile ${profile} --seed ${seed}`,
      ...globs.map((glob) => `--only ${shellWord(glob)}`),
    ].join(' ');
  const checkpoint = options.checkpoint === undefined ? undefined : openCheckpoint(options.checkpoint, job, options);
  const run = {
    checkpoint,
    progress: options.progress,
    selection: selection(only),
    replay: (id: string) => command([id]),
  };
  const { claims, sections } = await runChecks(checks, await executorFor(job, checks, options), run);
  if (claims.length === 0) throw nothing;
  return {
    formatVersion: FORMAT_VERSION,
    version: packageVersion(),
    command: command(only),
    seed,
    profile,
    claims,
    sections,
  };
}
