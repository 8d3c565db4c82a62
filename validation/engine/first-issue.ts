import { z } from 'zod';

/** The first thing that is wrong with a value, and where. */
export function firstIssue({ issues: [{ path, message }] }: z.ZodError): string {
  return `${z.core.toDotPath(path) || 'it'}${/^(is|must) /.test(message) ? '' : ':'} ${message}`;
}
