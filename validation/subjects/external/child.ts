/** Owns the program under test. It runs in a thread, so that the laws, which are synchronous, can block on its answers. */
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { workerData, type MessagePort } from 'node:worker_threads';

export interface ChildSettings {
  readonly command: string;
  readonly seconds: number;
  readonly port: MessagePort;
  /** Set to 1 once an answer is on the port. */
  readonly signal: Int32Array;
}

export type Answer = { readonly line: string } | { readonly broken: string };

/** The watchdog holds a pipe from us, and kills the whole process group when it closes: even if we die by kill -9. */
const WATCHED = '(read -r _ <&3; kill -KILL 0) >/dev/null 2>&1 & exec sh -c "$0" 3<&-';
const LONGEST_ANSWER = 2 ** 26;

const { command, seconds, port, signal } = workerData as ChildSettings;
const child = spawn('sh', ['-c', WATCHED, command], { detached: true, stdio: ['pipe', 'pipe', 'pipe', 'pipe'] });
const [input, output, messages] = child.stdio as unknown as [Writable, Readable, Readable];
let lastMessages = '';
let received = 0;
let timer: NodeJS.Timeout | undefined;
let ended: string | undefined;

function answer(value: Answer): void {
  if (timer === undefined) return;
  clearTimeout(timer);
  timer = undefined;
  port.postMessage(value);
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
}

function killGroup(): void {
  try {
    if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
  } catch {
    // It is gone already.
  }
}

function end(reason: string): void {
  killGroup();
  ended ??= lastMessages.trim() ? `${reason}; its last messages were: ${lastMessages.trim()}` : reason;
  answer({ broken: ended });
}

input.on('error', () => undefined);
messages.on('data', (chunk: Buffer) => (lastMessages = (lastMessages + chunk.toString()).slice(-500)));
output.on('data', (chunk: Buffer) => {
  if ((received += chunk.length) > LONGEST_ANSWER) end('it printed more than 64 MB without an answer');
});
createInterface({ input: output }).on('line', (line) => {
  if (line.trim() === '') return;
  if (timer === undefined) end(`it printed a line that was not asked for: ${line.slice(0, 200)}`);
  else answer({ line });
});
child.on('error', (error) => end(`it could not be started: ${error.message}`));
child.on('exit', killGroup);
child.on('close', (code, cause) => end(code === null ? `it was killed by ${cause}` : `it exited with code ${code}`));

/** A request line, or null to stop. */
port.on('message', (line: string | null) => {
  received = 0;
  timer = setTimeout(() => end(`it gave no answer within ${seconds} seconds`), 1000 * seconds);
  if (line === null) end('it was stopped');
  else if (ended === undefined) input.write(`${line}\n`);
  else answer({ broken: ended });
});
