import { decode, encode } from './codec.js';
import type { Executor } from './executor.js';
import { connect, queueIdentity, queueName, type QueuedResult, type QueuedTask } from './redis.js';

/** A dead worker's task goes to another after about twice this long. */
const LOCK_MILLISECONDS = 5000;

/**
 * Runs queued tasks until Redis is lost. `executorFor` must run them off this thread, which has to stay free to renew
 * each task's lock.
 */
export async function serveQueue(
  url: string,
  executorFor: (settings: unknown) => Promise<Executor>,
  note: (message: string) => void,
  subject?: string,
): Promise<never> {
  const { bullmq, redis, address, lost, keepAlive } = await connect(url);
  const code = queueIdentity(subject);
  let current: { key: string; executor: Executor } | undefined;

  async function run({ data: { settings: key, inquiry, index } }: { data: QueuedTask }): Promise<string> {
    if (current?.key !== key) {
      const settings = key.startsWith('volcheck:settings:') ? await redis.get(key) : null;
      if (settings === null) throw new Error('its run has ended');
      await current?.executor.close();
      current = { key, executor: await executorFor(decode(settings)) };
      note('working for a new run');
    }
    return encode({
      settings: key,
      inquiry,
      index,
      result: await current.executor.run({ inquiry, index }),
    } satisfies QueuedResult);
  }
  const worker = new bullmq.Worker<QueuedTask, string>(queueName(code), run, {
    connection: redis,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: LOCK_MILLISECONDS,
    maxStalledCount: 10,
  });
  worker.on('error', () => undefined);

  const refusedBy = new Set([code]);
  await keepAlive('worker', code, (runs) => {
    for (const other of runs.filter((each) => !refusedBy.has(each)))
      note(`refused by a run with other code or another subject: it has ${other}, and this is ${code}`);
    for (const other of runs) refusedBy.add(other);
  });
  note(`volcheck ${code} is waiting for tasks from ${address}`);
  return lost;
}
