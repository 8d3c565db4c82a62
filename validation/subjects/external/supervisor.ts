/**
 * Runs the program under test on our own standard streams, and outlives volcheck just long enough to end it: volcheck
 * holds the pipe on descriptor 3, which closes however volcheck dies.
 */

import { Socket } from 'node:net';
import spawn from 'cross-spawn';
import { killTree } from './kill-tree.js';

const command = JSON.parse(process.argv[2]) as string[] | string;
const child =
  typeof command === 'string'
    ? spawn(command, { stdio: 'inherit', shell: true })
    : spawn(command[0], command.slice(1), { stdio: 'inherit' });

child.on('error', (error: NodeJS.ErrnoException) => {
  process.stderr.write(`${command[0]}: ${error.code === 'ENOENT' ? 'not found' : error.message}\n`);
  process.exit(error.code === 'ENOENT' ? 127 : 126);
});
child.on('exit', (code, signal) => {
  if (signal) process.stderr.write(`killed by ${signal}\n`);
  process.exit(code ?? 128);
});
new Socket({ fd: 3, writable: false })
  .on('error', () => undefined)
  .on('close', () => killTree(process.pid))
  .resume();
