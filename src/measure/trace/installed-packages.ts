import { readdirSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { join } from 'node:path'
import { getOrCreate } from '../../platform/support/collections'
import { quietly } from '../../platform/support/errors'
import { digest, foldersAbove, realPath, slash } from '../../platform/support/files'
import { parseManifest } from '../../platform/support/json'
import { contentOf, readText, stampOf, statsOf, type FileState } from './file-states'

const DEPENDENCY_KEYS = ['dependencies', 'optionalDependencies', 'peerDependencies', 'peerDependenciesMeta']
/** Files that Node never loads, so that a change to them does not matter. */
const NEVER_RUN = /\.(d\.[cm]?ts|map|md)$/i
const PACKAGE_FOLDER = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/s
/** Folders in node_modules where tools keep their caches. They are not packages. */
const CACHE_FOLDER = /\/node_modules\/\.(vite|cache|experimental|bin)[^/]*$/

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
  private readonly manifests = new Map<string, { text: string; uses: string[] }>()
  private readonly tools: Set<string>

  constructor(
    /**
     * The folders of Vitest and of this package. They depend on so many packages that only the `package.json` of those
     * is compared, unless a test loads one directly.
     */
    tools: string[],
    private readonly known: Record<string, FileState>,
    private readonly nameOf: (folder: string) => string,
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
      member !== folder && this.tools.has(member) ? this.manifestOf(member).text : this.contentOf(member),
    )
    return digest(...parts)
  }

  private withAllUsed(folders: string[]): Set<string> {
    const all = new Set(folders)
    for (const folder of all) for (const used of this.manifestOf(folder).uses) all.add(used)
    return all
  }

  private manifestOf(folder: string): { text: string; uses: string[] } {
    return getOrCreate(this.manifests, folder, () => {
      const text = readText(join(folder, 'package.json')) ?? ''
      const manifest = parseManifest(text)
      const names = DEPENDENCY_KEYS.flatMap(key => Object.keys(manifest?.[key] ?? {}))
      const uses = names.flatMap(name => (name.startsWith('@types/') ? [] : (this.find(`${name}/`, folder) ?? [])))
      return { text: digest(text), uses }
    })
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
    .filter(({ name }) => name !== 'node_modules' && name !== '.git' && !NEVER_RUN.test(name))
    .flatMap(entry => (entry.isDirectory() ? filesIn(folder, `${steps}/${entry.name}`) : `${steps}/${entry.name}`))
    .sort()
}
