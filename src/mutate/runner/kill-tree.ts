import { spawnSync } from 'node:child_process'
import { quietly } from '../../platform/support/errors'

/** Kills a process that leads a process group, and all that it has started. */
export function killTree(pid: number): void {
  if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'])
  else quietly(() => process.kill(-pid, 'SIGKILL'))
}
