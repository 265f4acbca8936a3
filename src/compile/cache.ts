import { mkdirSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { digest, tryRead, writeAtomically } from '../support/files'
import type { Compiled } from './variant'

const MAX_BYTES = 256 * 2 ** 20
const CHECKSUM_LENGTH = 40

/** Compiled modules on disk, by identity. It only saves time, so no fault in it is ever an error. */
export class CompileCache {
  private hasGrown = false

  constructor(
    private readonly directory: string,
    /** Identifies this package's build. */
    private readonly build: string,
    private readonly maxBytes = MAX_BYTES,
  ) {}

  get(id: string): Compiled | undefined {
    const path = this.pathOf(id)
    const content = tryRead(path)
    if (content === undefined) return undefined
    const json = content.slice(CHECKSUM_LENGTH)
    if (!content.startsWith(digest(id, json))) return undefined
    const now = new Date()
    attempt(() => utimesSync(path, now, now))
    return JSON.parse(json) as Compiled
  }

  set(id: string, compiled: Compiled): void {
    attempt(() => {
      if (!this.hasGrown) mkdirSync(this.directory, { recursive: true })
      this.hasGrown = true
      const json = JSON.stringify(compiled)
      writeAtomically(this.pathOf(id), digest(id, json) + json)
    })
  }

  /** Removes the entries that were used longest ago until the rest fit. */
  trim(): void {
    if (!this.hasGrown) return
    this.hasGrown = false
    attempt(() => {
      const entries = readdirSync(this.directory).flatMap(name => {
        const path = join(this.directory, name)
        const stats = statSync(path, { throwIfNoEntry: false })
        return stats ? [{ path, size: Math.max(stats.size, stats.blksize), usedAt: stats.mtimeMs }] : []
      })
      let total = 0
      for (const { path, size } of entries.sort((a, b) => b.usedAt - a.usedAt)) {
        if ((total += size) > this.maxBytes) rmSync(path, { force: true })
      }
    })
  }

  private pathOf(id: string): string {
    return join(this.directory, digest(this.build, id))
  }
}

function attempt(action: () => void): void {
  try {
    action()
  } catch {
    // A read-only or full disk, or another run trimming at the same time.
  }
}
