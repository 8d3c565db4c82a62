import { randomUUID } from 'node:crypto';
import { InputError } from '../../../models/input-error.js';
import { decode, encode } from './codec.js';
import type { Executor } from './executor.js';
import { codeIdentity } from './identity.js';
import { connect, HEARTBEAT_SECONDS, queueName, type QueuedTask } from './redis.js';

/** Tasks on the queue at once: enough to keep a few hundred workers busy. */
const CAPACITY = 256;
/** What a killed run leaves in Redis goes after this long. */
const KEPT_SECONDS = 600;

/** Sends tasks to the workers of a Redis server, and waits for as long as it takes one to come. */
export async function queueExecutor(
  url: string,
  settings: unknown,
  note?: (message: string) => void,
): Promise<Executor> {
  const { bullmq, redis, address, lost, heartbeat } = await connect(url);
  const code = codeIdentity();
  const key = `volcheck:settings:${randomUUID()}`;
  await redis.set(key, encode(settings), 'EX', KEPT_SECONDS);
  const queue = new bullmq.Queue<QueuedTask, string>(queueName(code), { connection: redis });
  const events = new bullmq.QueueEvents(queueName(code), { connection: redis });
  // A lost connection is reported once, by `lost`.
  queue.on('error', () => undefined).setMaxListeners(0);
  events.on('error', () => undefined).setMaxListeners(0);
  await events.waitUntilReady();

  const said = new Set<string>();
  const say = (message: string): void => {
    if (!said.has(message)) note?.(message);
    said.add(message);
  };
  async function lookAround(): Promise<void> {
    const workers = await heartbeat('run', code);
    await redis.expire(key, KEPT_SECONDS);
    for (const other of workers.filter((each) => each !== code))
      say(`refused a worker with other code: it has ${other}, and this is ${code}`);
    if (!workers.includes(code)) say(`waiting for a worker; start one with: volcheck worker --queue ${address}`);
  }
  const timer = setInterval(() => void lookAround().catch(() => undefined), 1000 * HEARTBEAT_SECONDS);

  const kept = { age: KEPT_SECONDS };
  async function run({ inquiry, index }: Omit<QueuedTask, 'settings'>): Promise<unknown> {
    const job = await queue.add(
      'task',
      { settings: key, inquiry, index },
      { removeOnComplete: kept, removeOnFail: kept },
    );
    const result = await job.waitUntilFinished(events).catch((error: Error) => {
      throw new InputError(`a worker could not run task ${index} of ${inquiry}: ${error.message}`);
    });
    return decode(result);
  }
  return {
    capacity: CAPACITY,
    run: (task) => Promise.race([run(task), lost]),
    async close() {
      clearInterval(timer);
      if (redis.status === 'ready') await Promise.all([redis.del(key), events.close(), queue.close()]);
      else void events.disconnect().catch(() => undefined);
      redis.disconnect();
    },
  };
}
