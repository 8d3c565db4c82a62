/** What both ends of the queue share. BullMQ and ioredis are optional peers, loaded only when a queue is asked for. */
import type { Redis } from 'ioredis';
import { InputError, messageOf } from '../../../models/input-error.js';
import type { TaskId } from './executor.js';

/** A task names an inquiry and an index. The run's settings stand once in Redis, under `settings`. */
export interface QueuedTask extends TaskId {
  readonly settings: string;
}

/** Each build has a queue of its own, so a worker with other code never gets a task. */
export function queueName(code: string): string {
  return `volcheck-${code.replace(/[^\w.]/g, '-')}`;
}

/** Each end says here, under its role and code, that it is alive. */
export const PRESENCE = 'volcheck:present';
export const HEARTBEAT_SECONDS = 1;
const PRESENT_FOR_SECONDS = 5;
const RECONNECTIONS = 10;

export interface Connection {
  readonly bullmq: typeof import('bullmq');
  readonly redis: Redis;
  /** The address without its password. */
  readonly address: string;
  /** Rejects when Redis has been out of reach for about ten seconds. */
  readonly lost: Promise<never>;
  /** Says that this end is alive, and returns the code of those alive at the other. */
  heartbeat(role: 'run' | 'worker', code: string): Promise<string[]>;
}

export async function connect(url: string): Promise<Connection> {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !/^rediss?:$/.test(parsed.protocol) || !parsed.hostname)
    throw new InputError('the queue must be a URL such as redis://localhost:6379');
  const address = `${parsed.protocol}//${parsed.host}`;
  const [bullmq, { Redis: Client }] = await Promise.all([import('bullmq'), import('ioredis')]).catch(() => {
    throw new InputError('a queue needs two optional packages: npm install bullmq ioredis');
  });
  let connected = false;
  let cause = 'no answer within 3 seconds';
  const redis = new Client(url, {
    lazyConnect: true,
    connectTimeout: 3000,
    maxRetriesPerRequest: null,
    retryStrategy: (tries) => (connected && tries <= RECONNECTIONS ? 1000 : null),
  });
  redis.on('error', (error) => (cause = messageOf(error) || cause));
  const timer = setTimeout(() => redis.disconnect(), 3000);
  try {
    await redis.connect();
    await redis.ping();
  } catch {
    redis.disconnect();
    throw new InputError(`cannot reach Redis at ${address}: ${cause}`);
  } finally {
    clearTimeout(timer);
  }
  connected = true;
  const lost = new Promise<never>((_, reject) =>
    redis.once('end', () => reject(new InputError(`lost Redis at ${address}: ${cause}`))),
  );
  lost.catch(() => undefined);
  return {
    bullmq,
    redis,
    address,
    lost,
    async heartbeat(role, code) {
      const now = Number((await redis.time())[0]);
      await redis.zadd(PRESENCE, now, `${role} ${code}`);
      await redis.zremrangebyscore(PRESENCE, 0, now - PRESENT_FOR_SECONDS);
      const present = await redis.zrangebyscore(PRESENCE, 0, '+inf');
      return present.filter((member) => !member.startsWith(`${role} `)).map((member) => member.split(' ')[1]);
    },
  };
}
