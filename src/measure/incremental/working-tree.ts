import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { Git } from '../../platform/git/git'
import { getOrCreate } from '../../platform/support/collections'
import {
  digest,
  foldersAbove,
  isInside,
  isInstalled,
  realPath,
  relativePath,
  slash,
} from '../../platform/support/files'
import {
  ABSENT,
  changedSince,
  contentOf,
  entriesOf,
  kindOf,
  manifestOf,
  metadataOf,
  stampOf,
  statsOf,
} from '../trace/file-states'
import type { FileState } from '../trace/file-states'
import { InstalledPackages } from '../trace/installed-packages'
import { NodeImports } from '../trace/node-imports'
import { parseDependency, dependencyOn, type DependencyKind } from './dependency-kinds'
import type { Records } from './records'

/**
 * A file that is saved twice within one tick of its file system's clock keeps its stamp. So a stamp is trusted only
 * once it is this old.
 */
const SETTLED_MS = 2000

export interface TreeParts {
  root: string
  /** What the last run knew. A file whose stamp is the same need not be read again. */
  known: Partial<Pick<Records, 'listing' | 'unlisted' | 'packages'>>
  isOutput: (path: string) => boolean
  /** The folders of Vitest and of this package. */
  tools: string[]
}

/**
 * The state of the repository's files and installed packages when the run began. A file's name is its path from the
 * Vitest root.
 */
export class WorkingTree {
  readonly listing: Record<string, FileState> = Object.create(null)
  readonly packages: InstalledPackages
  readonly nodeImports: NodeImports
  private readonly root: string
  private readonly seen = new Map<string, FileState>()
  private readonly realPaths = new Map<string, string>()
  private readonly startedAt = Date.now()

  /** Undefined outside a git repository. It throws git's own words when git refuses to read one. */
  static at(parts: TreeParts): WorkingTree | undefined {
    const git = Git.find(parts.root)
    return git && new WorkingTree(git.directory, parts)
  }

  private constructor(
    readonly top: string,
    private readonly parts: TreeParts,
  ) {
    this.root = realPath(parts.root)
    this.packages = new InstalledPackages(parts.tools, parts.known.packages ?? {}, folder => this.nameOf(folder))
    this.nodeImports = new NodeImports(this.packages)
    for (const path of filesIn(top)) {
      if (isInstalled(relativePath(top, path)) || parts.isOutput(path)) continue
      const name = relativePath(this.root, path)
      const state = this.storedStateOf(name)
      if (state[0] !== ABSENT) this.listing[name] = state
    }
  }

  /** The name of the file that a path leads to, through any symlinks. */
  nameOf(path: string): string {
    return relativePath(this.root, this.realPathOf(path))
  }

  /** The name of a path without resolving symlinks, so that a link that now leads elsewhere is noticed. */
  literalNameOf(path: string): string {
    if (isInside(this.parts.root, path)) return relativePath(this.parts.root, path)
    return isInside(this.top, path) ? relativePath(this.root, path) : this.nameOf(path)
  }

  pathOf(name: string): string {
    return resolve(this.root, name)
  }

  /** Whether a path is the project's own: in the repository, and neither installed nor written by the run. */
  isOwnPath(path: string): boolean {
    const isOwn = (spelled: string): boolean =>
      isInside(this.top, spelled) && !isInstalled(relativePath(this.top, spelled)) && !this.parts.isOutput(spelled)
    return isOwn(path) || isOwn(this.realPathOf(path))
  }

  /** The dependency on each `package.json` that may say how Node loads a file. */
  manifestsAbove(file: string): string[] {
    const folders = [dirname(file), ...foldersAbove(dirname(file))].filter(folder => isInside(this.top, folder))
    return folders.map(folder => dependencyOn(relativePath(this.root, join(folder, 'package.json')), 'manifest'))
  }

  /** The digest of a dependency. It is taken once, at the first call, and stays the same for the rest of the run. */
  digestOf(name: string): string {
    return this.stateOf(name)[0]
  }

  /** The state to keep in the records. A stamp that is too young to be relied on is left out. */
  storedStateOf(name: string): FileState {
    const [content, stamp] = this.stateOf(name)
    return [content, this.startedAt - changeTimeIn(stamp) > SETTLED_MS ? stamp : '']
  }

  digestNow(dependency: string): string {
    const [name, kind] = parseDependency(dependency)
    const path = this.pathOf(name)
    const text = kind ? this.stateOfKind(path, kind) : contentOf(path)
    const target = relativePath(this.root, realPath(path))
    if (target !== name) return digest(target, text)
    return kind ? digest(text) : text
  }

  /**
   * Whether a dependency was changed while the tests ran, so that they may have seen another state than `digestOf`
   * gives.
   */
  wasSavedInRun(dependency: string): boolean {
    const [name, kind] = parseDependency(dependency)
    const [path, start] = [this.pathOf(name), this.startedAt + 1]
    if (kind === 'package') return this.packages.changedSince(start, slash(path))
    if (kind === 'descendants') return changedSince(start, path, false, this.parts.isOutput)
    const stats = statsOf(path)
    if (!kind) return this.stateOf(name)[1] !== stampOf(stats) || (stats?.ctimeMs ?? 0) > start
    // A folder's change time also moves when tools write caches into it. So where only the path's own existence
    // matters, its creation time is used.
    const isAboutItself = kind === 'existence' || (kind === 'metadata' && stats?.isDirectory())
    return (stats?.[isAboutItself ? 'birthtimeMs' : 'ctimeMs'] ?? 0) > start
  }

  private stateOfKind(path: string, kind: DependencyKind): string {
    switch (kind) {
      case 'existence':
        return kindOf(path)
      case 'metadata':
        return metadataOf(path)
      case 'entries':
      case 'descendants':
        return entriesOf(path, kind === 'descendants', this.parts.isOutput)
      case 'manifest':
        return manifestOf(path)
      case 'package':
        return this.packages.digestOf(slash(path))
      case 'imports': {
        const { files, packages } = this.nodeImports.of(path)
        return [...files, ...packages].map(target => this.nameOf(target)).join('\0')
      }
    }
  }

  private stateOf(name: string): FileState {
    return getOrCreate(this.seen, name, (): FileState => {
      const stamp = parseDependency(name)[1] ? '' : stampOf(statsOf(this.pathOf(name)))
      const { listing = {}, unlisted = {} } = this.parts.known
      const known = [listing, unlisted].find(states => Object.hasOwn(states, name))?.[name]
      return stamp && known?.[1] === stamp ? known : [this.digestNow(name), stamp]
    })
  }

  private realPathOf(path: string): string {
    return getOrCreate(this.realPaths, path, () => realPath(path))
  }
}

const changeTimeIn = (stamp: string): number => Number(stamp.split(' ', 1)[0])

/** Lists tracked and untracked files, including those of submodules and of other repositories inside this one. */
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
