import { fileURLToPath } from 'node:url';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { shellWord } from '../../engine/format.js';
import type { Answer, ChildSettings } from './child.js';
import { toJson } from '../../engine/format.js';
import { BrokenImplementation, type Call } from './protocol.js';

export interface Program {
  readonly call: Call;
  /** Each crash, hang or breach of the protocol so far. */
  readonly breakages: readonly string[];
  close(): void;
}

/** It is started afresh after each breakage, up to this many. */
const MOST_BREAKAGES = 3;

function connect(command: string, seconds: number): { ask(line: string | null): Answer; stop(): void } {
  const { port1, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const workerData: ChildSettings = { command, seconds, port: port2, signal };
  const thread = new Worker(new URL('./child.js', import.meta.url), { workerData, transferList: [port2] });
  function ask(line: string | null): Answer {
    Atomics.store(signal, 0, 0);
    port1.postMessage(line);
    Atomics.wait(signal, 0, 0, 1000 * (seconds + 10));
    return (receiveMessageOnPort(port1)?.message as Answer | undefined) ?? { broken: 'it could not be started' };
  }
  return {
    ask,
    stop() {
      ask(null);
      void thread.terminate();
    },
  };
}

/** Python writes NaN and Infinity, which JSON lacks. They are read as null, so that the message can say where they stand. */
function envelopeOf(line: string): { id?: unknown; result?: unknown; error?: unknown } | undefined {
  try {
    return (
      (JSON.parse(line.replace(/(?<=[[,:]\s*)-?(NaN|Infinity)(?=\s*[\],}])/g, 'null')) as object | null) ?? undefined
    );
  } catch {
    return undefined;
  }
}

/** A shell command that speaks the protocol on its standard input and output. `seconds` is the time allowed for one answer. */
export function startProgram(command: string, seconds: number): Program {
  const breakages: string[] = [];
  let connection: ReturnType<typeof connect> | undefined;
  let id = 0;
  function close(): void {
    connection?.stop();
    connection = undefined;
  }
  const call: Call = (operation, request) => {
    if (breakages.length >= MOST_BREAKAGES)
      throw new BrokenImplementation(`The program was given up after it broke ${MOST_BREAKAGES} times`);
    connection ??= connect(command, seconds);
    const answer = connection.ask(toJson({ id: ++id, operation, ...request }));
    const envelope = 'line' in answer ? envelopeOf(answer.line) : undefined;
    if (envelope?.id === id) {
      if (envelope.error)
        throw new Error(`${operation} answered with an error: ${String(envelope.error).slice(0, 500)}`);
      return envelope.result;
    }
    const cause =
      'broken' in answer
        ? answer.broken
        : `it printed "${answer.line.slice(0, 200)}" in place of a JSON answer with id ${id}; messages belong on standard error`;
    close();
    breakages.push(`Asked to ${operation}, ${cause}`);
    throw new BrokenImplementation(breakages.at(-1));
  };
  return { call, breakages, close };
}

/** The command that serves a TypeScript or JavaScript module. */
export function moduleCommand(path: string): string {
  return [process.execPath, fileURLToPath(new URL('./module-host.js', import.meta.url)), path].map(shellWord).join(' ');
}
