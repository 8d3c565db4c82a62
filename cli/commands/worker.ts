import { threadsFor } from '../../library/validate/validate.js';
import { serveQueue } from '../../validation/engine/execution/queue-worker.js';
import { note } from '../output.js';

export function run({ queue }: { queue: string }): Promise<void> {
  return serveQueue(queue, (plan) => threadsFor(plan, 1), note);
}
