import { spawnSync } from 'node:child_process';

/** Ends a process that leads a group, with all that it started. */
export function killTree(pid: number): void {
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    else process.kill(-pid, 'SIGKILL');
  } catch {
    // It is gone already.
  }
}
