import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { deserialize, serialize } from 'node:v8'
import { quietly } from '../../platform/support/errors'
import { digest } from '../../platform/support/files'
import type { Compiled } from './variant'

const MAX_BYTES = 256 * 2 ** 20
const CHECKSUM_LENGTH = 20

/**
 * Keeps compiled modules on disk, by variant id. The cache only saves time, so its faults are ignored: a missing entry,
 * a read-only or full disk, or another run that trims it at the same time.
 */
export class CompileCache {
  private hasGrown = false

  constructor(
    private readonly directory: string,
    /** Identifies this package's build. */
    private readonly build: string,
    private readonly maxBytes = MAX_BYTES,
  ) {}

  /** What another thread needs to open the same cache. */
  get place(): { directory: string; build: string } {
    return { directory: this.directory, build: this.build }
  }

  get(id: string): Compiled | undefined {
    const path = this.pathOf(id)
    // A cold run misses for every module, and an error takes longer to make than a small module takes to parse.
    if (!existsSync(path)) return undefined
    return quietly(() => {
      const content = readFileSync(path)
      const body = content.subarray(CHECKSUM_LENGTH)
      if (!checksum(id, body).equals(content.subarray(0, CHECKSUM_LENGTH))) return undefined
      quietly(() => utimesSync(path, new Date(), new Date()))
      return deserialize(body) as Compiled
    })
  }

  set(id: string, compiled: Compiled): void {
    quietly(() => {
      if (!this.hasGrown) mkdirSync(this.directory, { recursive: true })
      this.hasGrown = true
      // V8's serializer is much quicker than JSON for a layout, which is mostly large numbers.
      const body = serialize(compiled)
      // The checksum catches an entry that is half written, so it needs no draft and no renaming.
      writeFileSync(this.pathOf(id), Buffer.concat([checksum(id, body), body]))
    })
  }

  /** Removes the entries that were used longest ago until the rest fit. */
  trim(): void {
    if (!this.hasGrown) return
    this.hasGrown = false
    quietly(() => {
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

const checksum = (id: string, body: Buffer): Buffer => createHash('sha1').update(id).update(body).digest()
