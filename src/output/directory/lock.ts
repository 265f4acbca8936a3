import { rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { codeOf } from '../../platform/support/errors'
import { digest, realPath, tryRead } from '../../platform/support/files'
import { isAlive } from '../../platform/support/processes'

const POLL_MS = 50
/**
 * A lock that is older than this is taken over, in case its holder died and another program now has that process id.
 */
const MAX_HOLD_MS = 120_000

/** Lets one run at a time clean or write a reports directory, so that no two runs' writes interleave. */
export async function withDirectoryLock<T>(directory: string, work: () => T | Promise<T>): Promise<T> {
  const lock = join(tmpdir(), `vitest-istanbul-${digest(realPath(directory))}.lock`)
  const isHeld = await acquire(lock)
  try {
    return await work()
  } finally {
    if (isHeld) rmSync(lock, { force: true })
  }
}

async function acquire(lock: string): Promise<boolean> {
  for (;;) {
    try {
      if (isAbandoned(lock)) rmSync(lock, { force: true })
      writeFileSync(lock, String(process.pid), { flag: 'wx' })
      return true
    } catch (error) {
      // If the temporary directory cannot be written, the run goes on without the lock.
      if (codeOf(error) !== 'EEXIST') return false
      await setTimeout(POLL_MS)
    }
  }
}

function isAbandoned(lock: string): boolean {
  const stats = statSync(lock, { throwIfNoEntry: false })
  if (!stats) return false
  const age = Date.now() - stats.mtimeMs
  const holder = Number(tryRead(lock))
  if (!holder) return age > 1000
  return !isAlive(holder) || age > MAX_HOLD_MS
}
