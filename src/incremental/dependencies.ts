import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { foldersAbove, isInstalled } from '../support/files'
import { isScriptFile } from '../syntax/original'
import { dependencyOn, type DependencyKind } from './dependency-kinds'
import type { Observed } from './in-worker'
import { packageAround } from './installed-packages'
import type { WorkingTree } from './working-tree'

const LOCK_FILES = ['package-lock.json', 'npm-shrinkwrap.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock', 'bun.lockb']

/** Collects the files, and aspects of files, that a test file or a whole run depends on. */
export class Dependencies {
  private readonly names = new Set<string>()

  constructor(private readonly tree: WorkingTree) {}

  get sorted(): string[] {
    return [...this.names].sort()
  }

  addContent(path: string): void {
    this.names.add(this.tree.literalNameOf(path))
  }

  addPackage(folder: string): void {
    this.names.add(dependencyOn(this.tree.nameOf(folder), 'package'))
  }

  addManifests(file: string): void {
    for (const name of this.tree.manifestsAbove(file)) this.names.add(name)
  }

  /** For code whose packages cannot be told: the nearest lock files stand in for what is installed. */
  addLockFiles(): void {
    const root = this.tree.pathOf('')
    const locks = [root, ...foldersAbove(root)].map(folder =>
      LOCK_FILES.map(name => join(folder, name)).filter(existsSync),
    )
    for (const path of locks.find(files => files.length) ?? []) this.addContent(path)
  }

  /** Files that Node may have loaded by itself, with all that they import. */
  addLoadedByNode(paths: string[]): void {
    const { files, packages } = this.tree.nodeImports.from(paths)
    for (const folder of packages) this.addPackage(folder)
    for (const file of files) {
      const folder = this.tree.isOwnPath(file) ? undefined : packageAround(file)
      if (folder) this.addPackage(folder)
      else this.addContent(file)
      // What Vite has bundled beforehand no longer says which packages it is made of.
      if (!folder && isInstalled(file)) this.addLockFiles()
      if (folder || !isScriptFile(file)) continue
      this.names.add(dependencyOn(this.tree.nameOf(file), 'imports'))
      this.addManifests(file)
    }
  }

  /** What the observer saw. Files outside the repository count only if they are installed packages. */
  addObserved({ read, probed, examined, listed, searched }: Observed): void {
    this.addLoadedByNode(this.ownPaths(read))
    this.addAll(probed, 'existence')
    this.addAll(examined, 'metadata')
    this.addAll(listed, 'entries')
    this.addAll(searched, 'descendants')
  }

  addAll(paths: string[], kind: DependencyKind): void {
    for (const path of this.ownPaths(paths)) this.names.add(dependencyOn(this.tree.literalNameOf(path), kind))
  }

  /** Adds the packages of the others. */
  private ownPaths(paths: string[]): string[] {
    const folders = new Set<string>()
    const own = paths.filter(path => {
      const folder = packageAround(path)
      // A package of the workspace is linked into node_modules.
      if (folder && !this.tree.isOwnPath(folder)) return void folders.add(folder)
      return this.tree.isOwnPath(path)
    })
    for (const folder of folders) this.addPackage(folder)
    return own
  }
}
