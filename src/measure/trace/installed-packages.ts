import { readdirSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { join } from 'node:path'
import { getOrCreate } from '../../platform/support/collections'
import { quietly } from '../../platform/support/errors'
import { digest, foldersAbove, isInside, isInstalled, realPath, slash } from '../../platform/support/files'
import { parseManifest } from '../../platform/support/json'
import { changedSince, contentOf, NOT_SEARCHED, readText, stampOf, statsOf, type FileState } from './file-states'

const DEPENDENCY_KEYS = ['dependencies', 'optionalDependencies', 'peerDependencies', 'peerDependenciesMeta']
/** Optional packages differ between systems, and have the version of the package that uses them. */
const PORTABLE_KEYS = ['dependencies', 'peerDependencies']
export const LOCK_FILES = [
  'package-lock.json',
  'npm-shrinkwrap.json',
  'pnpm-lock.yaml',
  'yarn.lock',
  'bun.lock',
  'bun.lockb',
]
/** Files that Node never loads, so that a change to them does not matter. */
const NEVER_RUN = /\.(d\.[cm]?ts|map|md|tsbuildinfo)$/i
const PACKAGE_FOLDER = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/s
/** Folders in node_modules where tools keep their caches. They are not packages. */
const CACHE_FOLDER = /\/node_modules\/\.(vite|cache|experimental|bin)[^/]*$/

/** The name in a `name@version`. */
export const nameInVersion = (version: string): string => version.replace(/(?<=.)@.*/, '')

/** The folder of the installed package that holds a file. */
export function packageAround(path: string): string | undefined {
  const folder = PACKAGE_FOLDER.exec(slash(path))?.[0]
  return folder && !CACHE_FOLDER.test(folder) ? folder : undefined
}

/**
 * Tells whether installed packages have changed, by their files and not by a lock file. A package is identified by its
 * real folder.
 */
export class InstalledPackages {
  /** For each package that was looked at, a digest of its files' contents and a digest of their stamps. */
  readonly contents: Record<string, FileState> = Object.create(null)
  private readonly found = new Map<string, string | null>()
  private readonly manifests = new Map<string, Record<string, unknown>>()
  private readonly used = new Map<string, string[]>()
  private readonly changed = new Map<string, boolean>()
  private readonly tools: Set<string>

  constructor(
    /**
     * The folders of Vitest and of this package. They depend on so many packages that only the `package.json` of those
     * is compared, unless a test loads one directly.
     */
    tools: string[] = [],
    private readonly known: Record<string, FileState> = {},
    private readonly nameOf = (folder: string): string => folder,
  ) {
    this.tools = this.withAllUsed(tools)
  }

  /** The package that a specifier names, as Node looks for it from a folder. */
  find(specifier: string, from: string): string | undefined {
    const name = /^(?:@[^/]+\/)?[^./#\0][^/:?]*(?=[/?]|$)/.exec(specifier)?.[0]
    if (!name || isBuiltin(specifier)) return undefined
    for (const folder of [from, ...foldersAbove(from)]) {
      const path = join(folder, 'node_modules', name)
      const real = getOrCreate(this.found, path, () => (statsOf(path) ? slash(realPath(path)) : null))
      if (real) return real
    }
    return undefined
  }

  /** A digest of a package and of all the packages that it can load. */
  digestOf(folder: string): string {
    const parts = Array.from(this.withAllUsed([folder]), member =>
      member !== folder && this.tools.has(member) ? JSON.stringify(this.manifestOf(member)) : this.contentOf(member),
    )
    // A new nested package may hide one that is used without being declared.
    const nested = quietly(() => readdirSync(join(folder, 'node_modules')))?.filter(name => !name.startsWith('.'))
    return digest(...parts, ...(nested ?? []))
  }

  /** Whether the files of which `digestOf` is made have changed after `time`. */
  changedSince(time: number, folder: string): boolean {
    return [...this.withAllUsed([folder])].some(
      member =>
        (member === folder || !this.tools.has(member)) &&
        getOrCreate(this.changed, member, () => changedSince(time, member, true, path => NEVER_RUN.test(path))),
    )
  }

  /**
   * Lists each `name@version` that the tests in a folder can load: what the manifests in and above it declare, the
   * packages of `names`, and all that those use.
   */
  versionsFor(folder: string, top: string, names: string[]): string[] {
    const declaring = [folder, ...foldersAbove(folder)].filter(above => isInside(top, above))
    const direct = [
      ...declaring.flatMap(above => this.usedBy(above, [...PORTABLE_KEYS, 'devDependencies'])),
      ...names.flatMap(name => this.find(name, folder) ?? []),
    ]
    const installed = [...this.withAllUsed(direct, PORTABLE_KEYS)].filter(isInstalled)
    const manifests = installed.map(member => this.manifestOf(member))
    return [...new Set(manifests.map(({ name, version }) => `${String(name)}@${String(version)}`))].sort()
  }

  private withAllUsed(folders: string[], keys = DEPENDENCY_KEYS): Set<string> {
    const all = new Set(folders)
    for (const folder of all) for (const used of this.usedBy(folder, keys)) all.add(used)
    return all
  }

  private usedBy(folder: string, keys: string[]): string[] {
    return getOrCreate(this.used, `${keys.join()} ${folder}`, () =>
      keys
        .flatMap(key => Object.keys(this.manifestOf(folder)[key] ?? {}))
        .flatMap(name => (name.startsWith('@types/') ? [] : (this.find(`${name}/`, folder) ?? []))),
    )
  }

  private manifestOf(folder: string): Record<string, unknown> {
    return getOrCreate(this.manifests, folder, () => parseManifest(readText(join(folder, 'package.json'))) ?? {})
  }

  private contentOf(folder: string): string {
    const name = this.nameOf(folder)
    if (!this.contents[name]) {
      const files = filesIn(folder)
      const stamp = digest(...files.map(file => file + stampOf(statsOf(folder + file))))
      const known = Object.hasOwn(this.known, name) ? this.known[name] : undefined
      this.contents[name] =
        known?.[1] === stamp ? known : [digest(...files.map(file => file + contentOf(folder + file))), stamp]
    }
    return this.contents[name][0]
  }
}

/**
 * Lists the files in a folder, as paths from that folder. If `folder` is itself a file, the list holds one empty path.
 */
function filesIn(folder: string, steps = ''): string[] {
  const entries = quietly(() => readdirSync(folder + steps, { withFileTypes: true }))
  if (!entries) return [steps]
  return entries
    .filter(({ name }) => !NOT_SEARCHED.test(name) && !NEVER_RUN.test(name))
    .flatMap(entry => (entry.isDirectory() ? filesIn(folder, `${steps}/${entry.name}`) : `${steps}/${entry.name}`))
    .sort()
}
