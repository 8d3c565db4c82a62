/**
 * What each thread of a pool starts with. Piscina tries `require` first, and Node aborts the whole process if a thread
 * is stopped while `require` links an ES module. So this file is CommonJS, and imports the worker named as its argument.
 */
let worker: Promise<{ default: (task: unknown) => unknown }> | undefined;

module.exports = async function run(task: unknown): Promise<unknown> {
  worker ??= import(process.argv[2]);
  return (await worker).default(task);
};
