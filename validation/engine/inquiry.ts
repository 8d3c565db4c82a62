import picomatch from 'picomatch';
import type { Exhibit, Finding, Profile } from './claim.js';
import type { Answer } from './regression/answers.js';

export interface Evidence {
  readonly findings: readonly Finding[];
  readonly exhibits?: readonly Exhibit[];
  readonly summary?: string;
  readonly answers?: readonly Answer[];
}

/**
 * A unit of validation: independent tasks, and what their results show. Any worker rebuilds the same inquiries from the
 * same settings, so a task travels as an inquiry's id and an index, never as code.
 */
export interface Inquiry<Result = unknown> {
  readonly id: string;
  readonly chapter: string;
  readonly title: string;
  /** Inquiries that name the same section share it in the report. Default: the id. */
  readonly section?: string;
  /** Each returns plain data, and depends on the settings alone. */
  readonly tasks: readonly (() => Result)[];
  conclude(results: readonly Result[]): Evidence;
  /** Reruns one replication of a study. */
  replicate?(cell: string, replication: number): Readonly<Record<string, number>>;
}

export interface RunSettings {
  readonly seed: number;
  readonly profile: Profile;
  /** The command that reruns a study, for one that `volcheck replay` cannot find by itself. */
  readonly rerun?: (study: string) => string;
}

/** An inquiry that is one task. */
export function simpleInquiry(
  identity: Pick<Inquiry, 'id' | 'chapter' | 'title' | 'section'>,
  run: () => Evidence,
): Inquiry<Evidence> {
  return { ...identity, tasks: [run], conclude: ([evidence]) => evidence };
}

export interface Selection {
  inquiry(id: string): boolean;
  claim(id: string): boolean;
}

/** A glob selects each id that it matches, with all below it. `*` crosses slashes, so `*garch*` works. */
export function selection(globs: readonly string[] | undefined): Selection {
  if (!globs?.length) return { inquiry: () => true, claim: () => true };
  const matches = picomatch(
    globs.flatMap((glob) => [glob, `${glob}/*`]),
    { bash: true, dot: true },
  );
  const leadsInto = (id: string, glob: string): boolean => {
    const depth = id.split('/').length;
    const segments = glob.split('/');
    return segments.length > depth && picomatch.isMatch(id, segments.slice(0, depth).join('/'));
  };
  return { inquiry: (id) => matches(id) || globs.some((glob) => leadsInto(id, glob)), claim: (id) => matches(id) };
}

/** The same inquiry, with each task run by `wrap` and each result taken back by `unwrap`. */
export function mapTasks<Result, Wrapped>(
  inquiry: Inquiry<Result>,
  wrap: (task: () => Result) => Wrapped,
  unwrap: (wrapped: Wrapped) => Result,
): Inquiry<Wrapped> {
  return {
    ...inquiry,
    tasks: inquiry.tasks.map((task) => () => wrap(task)),
    conclude: (results) => inquiry.conclude(results.map(unwrap)),
  };
}
