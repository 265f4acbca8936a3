// The packages of a workspace, and which of them depend on which.
import { existsSync, readdirSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { glob } from 'tinyglobby'
import { getOrCreate, groupBy } from '../../platform/support/collections'
import { messageOf, UserError } from '../../platform/support/errors'
import { isInside, relativePath, slash, tryRead } from '../../platform/support/files'
import { isRecord, parseManifest } from '../../platform/support/json'
import type { WorkspacePackage } from '../../record/model/packages'
import type { Run } from '../../record/model/run'

const DEPENDENCY_KEYS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies']
const BY_ALIAS = /^(?:workspace|npm):((?:@[^/]+\/)?[^@]+)@/
const BY_PATH = /^(?:workspace|file|link|portal):(\..*)/

const manifestIn = (folder: string): Record<string, unknown> =>
  parseManifest(tryRead(join(folder, 'package.json'))) ?? {}

/** pnpm has a file of its own. npm, Yarn and Bun have a list in `package.json`, or an object that holds one. */
async function patternsIn(root: string): Promise<string[]> {
  const path = join(root, 'pnpm-workspace.yaml')
  let settings = manifestIn(root).workspaces
  try {
    if (existsSync(path)) settings = (await import('yaml')).parse(tryRead(path) ?? '')
  } catch (error) {
    throw new UserError(`${path} is not valid YAML: ${messageOf(error).split('\n')[0]}`)
  }
  return [isRecord(settings) ? settings.packages : settings].flat().filter(pattern => typeof pattern === 'string')
}

export class Workspace {
  /** Holds the files that are in no other package. */
  readonly top: WorkspacePackage
  /** All but `top`. */
  readonly packages: WorkspacePackage[]
  private readonly byFolder: Map<string, WorkspacePackage>
  private readonly byName: Map<string, WorkspacePackage[]>
  private readonly dependencies = new Map<WorkspacePackage, WorkspacePackage[]>()

  /** `others` are folders that count as packages whatever the settings say, as Nx needs no such settings. */
  static async at(root: string, others: string[] = []): Promise<Workspace> {
    const patterns = (await patternsIn(root)).map(pattern => `${pattern.replace(/\/+$/, '')}/package.json`)
    const manifests = patterns.length ? await glob(patterns, { cwd: root, ignore: ['**/node_modules/**'] }) : []
    const folders = [...manifests.map(path => resolve(root, dirname(path))), ...others.filter(existsSync)]
    return new Workspace(root, [...new Set(folders.map(slash))].sort())
  }

  private constructor(root: string, folders: string[]) {
    this.top = { name: '(root)', folder: root }
    this.packages = folders
      .filter(folder => isInside(root, folder) && relativePath(root, folder))
      .map(folder => ({ name: String(manifestIn(folder).name ?? relativePath(root, folder)), folder }))
    this.byFolder = new Map(this.packages.map(one => [one.folder, one]))
    this.byName = groupBy(this.packages, ({ name }) => name)
  }

  /** The package that holds a file, or that is or holds a folder. */
  readonly packageOf = (path: string): WorkspacePackage => {
    const parent = dirname(path)
    if (parent === path) return this.top
    return this.byFolder.get(path) ?? getOrCreate(this.byFolder, parent, () => this.packageOf(parent))
  }

  /** The packages whose tests a run has. A run at the top has several with Vitest's `projects`. */
  packagesOf({ root, testFiles }: Run): WorkspacePackage[] {
    const own = this.packageOf(root)
    return own === this.top && testFiles.length
      ? [...new Set(testFiles.map(({ file }) => this.packageOf(file)))]
      : [own]
  }

  /** The given packages, and all that their manifests make them depend on. */
  withDependencies(packages: WorkspacePackage[]): Set<WorkspacePackage> {
    const all = new Set(packages)
    for (const one of all)
      for (const other of getOrCreate(this.dependencies, one, () => this.declaredBy(one))) all.add(other)
    return all
  }

  private declaredBy({ folder }: WorkspacePackage): WorkspacePackage[] {
    const manifest = manifestIn(folder)
    return DEPENDENCY_KEYS.flatMap(key => Object.entries(manifest[key] ?? {})).flatMap(([name, range]) => {
      const path = BY_PATH.exec(String(range))?.[1]
      if (!path) return this.byName.get(BY_ALIAS.exec(String(range))?.[1] ?? name) ?? []
      return [this.packageOf(slash(resolve(folder, path)))].filter(other => other !== this.top)
    })
  }
}

/** How a package runs a Vitest of its own: by a script, which may name a config, or by having one. */
export function ownVitestOf({ folder }: WorkspacePackage): { config?: string } | undefined {
  const { test, ...others } = (manifestIn(folder).scripts ?? {}) as Record<string, unknown>
  const scripts = [test, ...Object.values(others)].map(String).flatMap(text => /\bvitest\b[^&|;]*/.exec(text) ?? [])
  const hasConfig = readdirSync(folder).some(
    name =>
      name.startsWith('vitest.config.') ||
      (name.startsWith('vite.config.') && /\btest\s*:/.test(tryRead(join(folder, name)) ?? '')),
  )
  const config = /\s(?:-c|--config)[\s=]+["']?([^\s"']+)/.exec(scripts[0] ?? '')?.[1]
  // A script such as `test:e2e` names a further config.
  if (config && (!hasConfig || /\bvitest\b/.test(String(test)))) return { config }
  return hasConfig || scripts.length ? {} : undefined
}
