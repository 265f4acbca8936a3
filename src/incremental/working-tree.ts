import { createHash } from 'node:crypto'
import { existsSync, readFileSync, readlinkSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { Git } from '../patch/git'
import { getOrCreate } from '../support/collections'
import { quietly } from '../support/errors'
import { digest, isInside, isInstalled, realPath, relativePath } from '../support/files'
import { aspectOf, splitAspect } from './aspects'
import type { FileState } from './records'

const ABSENT = 'absent'

/** A file that is saved again within one tick of its file system's clock keeps its stamp. */
const SETTLED_MS = 2000

/** The files of a repository as they were when a run began. Names are paths from the Vitest root. */
export class WorkingTree {
  readonly listing: Record<string, FileState> = Object.create(null)
  private readonly root: string
  private readonly seen = new Map<string, FileState>()
  private readonly startedAt = Date.now()

  /** Undefined outside a git repository. */
  static at(
    root: string,
    known: Record<string, FileState>,
    isOutput: (path: string) => boolean,
  ): WorkingTree | undefined {
    const git = quietly(() => Git.containing(root))
    return git && new WorkingTree(root, git.directory, known, isOutput)
  }

  private constructor(
    root: string,
    private readonly top: string,
    private readonly known: Record<string, FileState>,
    private readonly isOutput: (path: string) => boolean,
  ) {
    this.root = realPath(root)
    for (const path of filesIn(top)) {
      if (isInstalled(relativePath(top, path)) || isOutput(path)) continue
      const name = relativePath(this.root, path)
      const [content, stamp] = this.stateOf(name)
      const isSettled = this.startedAt - Number(stamp.split(' ', 1)[0]) > SETTLED_MS
      if (content !== ABSENT) this.listing[name] = [content, isSettled ? stamp : '']
    }
  }

  nameOf(path: string): string {
    return relativePath(this.root, realPath(path))
  }

  pathOf(name: string): string {
    return resolve(this.root, name)
  }

  /** Whether a path is the project's own: in the repository, and neither installed nor written by the run. */
  holds(path: string): boolean {
    const real = realPath(path)
    return isInside(this.top, real) && !isInstalled(relativePath(this.top, real)) && !this.isOutput(real)
  }

  /** Whether a module's file is worth a record. The lock file speaks for packages that are installed elsewhere. */
  minds(path: string): boolean {
    return isInside(this.top, realPath(path)) || !isInstalled(path)
  }

  /** As it was when it was first asked for. */
  digestOf(name: string): string {
    return this.stateOf(name)[0]
  }

  digestNow(name: string): string {
    const [plain, aspect] = splitAspect(name)
    const path = this.pathOf(plain)
    if (aspect) return digest(aspectOf(path, aspect, this.isOutput))
    const content = quietly(() => readFileSync(path))
    const link = quietly(() => readlinkSync(path))
    if (content === undefined && link === undefined) return ABSENT
    return createHash('sha1')
      .update(link === undefined ? '' : `${relativePath(this.root, realPath(path))}\0`)
      .update(content ?? '')
      .digest('base64url')
  }

  /** Whether a file may have had another content at some time in the run than `digestOf` says. */
  wasSavedInRun(name: string): boolean {
    const [plain, aspect] = splitAspect(name)
    if (aspect) {
      const stats = quietly(() => statSync(this.pathOf(plain)))
      return stats !== undefined && stats[aspect === 'existence' ? 'birthtimeMs' : 'ctimeMs'] > this.startedAt + 1
    }
    const stamp = stampOf(this.pathOf(name))
    return this.stateOf(name)[1] !== stamp || Number(stamp.split(' ', 1)[0]) > this.startedAt + 1
  }

  private stateOf(name: string): FileState {
    return getOrCreate(this.seen, name, (): FileState => {
      const stamp = stampOf(this.pathOf(name))
      const known = Object.hasOwn(this.known, name) ? this.known[name] : undefined
      return stamp && known?.[1] === stamp ? known : [this.digestNow(name), stamp]
    })
  }
}

/** It starts with the time of the last change, which no program can set back. */
function stampOf(path: string): string {
  const stats = quietly(() => statSync(path))
  return stats ? [stats.ctimeMs, stats.mtimeMs, stats.size, stats.ino].join(' ') : ''
}

/** Tracked and untracked, with those of submodules and of other repositories inside it. */
function filesIn(top: string): string[] {
  const entries = new Git(top).list(
    'ls-files',
    '--cached',
    '--others',
    '--exclude-standard',
    '--exclude=node_modules/',
    '--stage',
  )
  return entries.flatMap(entry => {
    const path = join(top, entry.replace(/^\d{6} [\da-f]+ \d\t/, ''))
    const isRepository = (entry.startsWith('160000 ') || entry.endsWith('/')) && existsSync(join(path, '.git'))
    return isRepository ? filesIn(path) : [path]
  })
}
