#!/usr/bin/env node
import { CommanderError } from 'commander';
import { InputError } from '../models/input-error.js';
import { printable } from '../validation/engine/format.js';
import { program } from './program.js';

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit();
});

try {
  await program().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof InputError) {
    process.stderr.write(`volcheck: ${printable(error.message)}\n`, () => process.exit(2));
  } else throw error;
}
