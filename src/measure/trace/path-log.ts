// The paths that code has used, and the state in which it found each.
import { statSync as statNow, type Stats } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Observed } from './in-worker'

const USES = ['read', 'listed', 'searched', 'probed', 'examined', 'copied'] as const
type PathUse = (typeof USES)[number]

// These are taken now, since the observer wraps them and a test may stub them later.
const { apply } = Reflect
const { cwd } = process
const statSync = statNow

/** Stands for the six characters that `mkdtemp` adds to a prefix. */
export const RANDOM_END = 'XXXXXX'

/** Changes when a path comes, goes or is replaced, and when a file is written. */
export function identityOf(path: string): string {
  let stats: Stats | undefined
  try {
    stats = statSync(path, { throwIfNoEntry: false })
  } catch {
    // The path leads through a file, or through a folder that may not be read.
  }
  return stats ? `${stats.ino} ${stats.isFile() ? stats.ctimeMs : ''}` : ''
}

/** Takes what `fs` takes as a path. A descriptor has none: it was noticed when its file was opened. */
export function absolutePath(given: unknown): string | undefined {
  try {
    if (typeof given === 'number' || (typeof given === 'object' && 'fd' in given!)) return undefined
    const text = typeof given === 'object' && 'href' in given! ? fileURLToPath(String(given.href)) : String(given)
    return resolve(apply(cwd, process, []), text)
  } catch {
    // The path is not valid. The observed call will throw its own error for that.
    return undefined
  }
}

export class PathLog {
  private readonly used = Object.fromEntries(USES.map(use => [use, new Set()])) as Record<PathUse, Set<string>>
  private readonly found = new Map<string, string>()
  private readonly made = new Set<string>()

  note(use: PathUse, given: unknown): void {
    const path = absolutePath(given)
    if (path === undefined) return
    this.used[use].add(path)
    if (!this.found.has(path)) this.found.set(path, identityOf(path))
  }

  /** Notes a path that has to exist for a call to succeed, unless the code has made it. */
  needs(given: unknown): void {
    const path = absolutePath(given)
    if (path !== undefined && !this.isMade(path)) this.note('probed', path)
  }

  writes(given: unknown): void {
    const path = absolutePath(given)
    if (path === undefined) return
    this.needs(dirname(path))
    this.made.add(path)
  }

  /** Notes a call that also makes the missing folders above its path. */
  makesFolders(given: unknown): void {
    for (let path = absolutePath(given); path && path !== dirname(path) && !identityOf(path); path = dirname(path))
      this.made.add(path)
  }

  report(): Pick<Observed, PathUse | 'found'> {
    const lists = Object.fromEntries(USES.map(use => [use, [...this.used[use]]])) as Record<PathUse, string[]>
    return { ...lists, found: [...this.found].filter(([path]) => !this.isMade(path)) }
  }

  private isMade(path: string): boolean {
    if (this.made.has(path) || this.made.has(path.slice(0, -RANDOM_END.length) + RANDOM_END)) return true
    return path !== dirname(path) && this.isMade(dirname(path))
  }
}
