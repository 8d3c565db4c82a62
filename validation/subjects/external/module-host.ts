/** Serves a user's module over the protocol, in a process of its own, so that a hang or a crash cannot take volcheck with it. */
import { Console } from 'node:console';
import { createInterface } from 'node:readline';
import { messageOf } from '../../../models/input-error.js';
import { toJson } from '../../engine/format.js';
import { callsTo } from './implementation.js';
import { loadModule } from './load-module.js';
import type { Operation } from './protocol.js';

globalThis.console = new Console(process.stderr);
/** A module that does not load says why in answer to the first request. */
const call = await loadModule(process.argv[2]).then(callsTo, (error: unknown) => (): never => {
  throw error;
});

for await (const line of createInterface({ input: process.stdin })) {
  const { id, operation, ...request } = JSON.parse(line) as { id: number; operation: Operation };
  try {
    process.stdout.write(`${toJson({ id, result: await call(operation, request) })}\n`);
  } catch (error) {
    process.stdout.write(`${toJson({ id, error: messageOf(error) })}\n`);
  }
}
