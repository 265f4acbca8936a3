// The paths that code has used, and the state in which it found each.
import { realpathSync, statSync as statNow } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { quietly } from '../../platform/support/errors'
import type { Observed } from './in-worker'

const USES = ['read', 'listed', 'searched', 'probed', 'examined', 'copied'] as const
type PathUse = (typeof USES)[number]

// These are taken now, since the observer wraps them and a test may stub them later.
const { apply } = Reflect
const { cwd } = process
const [statSync, realPathOf] = [statNow, realpathSync.native]

const STEP_BACK = /[^./\\][/\\]\.\.[/\\]/

/** Stands for the six characters that `mkdtemp` adds to a prefix. */
export const RANDOM_END = 'XXXXXX'

/** Changes when a path comes, goes or is replaced, and when a file is written. */
export function identityOf(path: string): string {
  const stats = quietly(() => statSync(path, { throwIfNoEntry: false }))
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
  /** The files that the code wrote anew before it read them. They are no input of its. */
  private readonly overwritten = new Set<string>()
  private readonly created: string[] = []

  note(use: PathUse, given: unknown): void {
    const path = absolutePath(given)
    if (path === undefined || this.overwritten.has(path)) return
    // The system follows a link before it takes a step back, and `resolve` does not.
    if (typeof given === 'string' && STEP_BACK.test(given)) this.note(use, quietly(() => realPathOf(given)) ?? path)
    this.used[use].add(path)
    if (!this.found.has(path)) this.found.set(path, identityOf(path))
  }

  /** Notes a path on whose existence the success of a call depends, unless the code has made it. */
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

  /** `flag` is as for `open`. */
  writesFile(given: unknown, flag: unknown = 'w'): void {
    const path = absolutePath(given)
    if (String(flag).includes('x')) this.needs(given)
    this.writes(given)
    if (!path || !String(flag).startsWith('w') || this.found.has(path) || this.overwritten.has(path)) return
    this.overwritten.add(path)
    if (!identityOf(path)) this.created.push(path)
  }

  /** Notes a call that also makes the missing folders above its path. */
  makesFolders(given: unknown): void {
    for (let path = absolutePath(given); path && path !== dirname(path) && !identityOf(path); path = dirname(path))
      this.made.add(path)
  }

  report(): Pick<Observed, PathUse | 'found' | 'created'> {
    const lists = Object.fromEntries(USES.map(use => [use, [...this.used[use]]])) as Record<PathUse, string[]>
    const found = Array.from(this.found, ([path, identity]): [string, string] => [
      path,
      this.isMade(path) ? identityOf(path) : identity,
    ])
    return { ...lists, found, created: [...this.created] }
  }

  private isMade(path: string): boolean {
    if (this.made.has(path) || this.made.has(path.slice(0, -RANDOM_END.length) + RANDOM_END)) return true
    return path !== dirname(path) && this.isMade(dirname(path))
  }
}
