import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { globSync } from 'tinyglobby'
import { foldersAbove, isInstalled } from '../../platform/support/files'
import { isScriptFile } from '../../syntax/parsing/original'
import { statsOf } from '../trace/file-states'
import type { Observed } from '../trace/in-worker'
import { LOCK_FILES, packageAround } from '../trace/installed-packages'
import { dependencyOn, type DependencyKind } from './dependency-kinds'
import type { WorkingTree } from './working-tree'

/** Collects what a test file or a whole run depends on: the contents of files, and other facts about paths. */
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

  /**
   * Adds the nearest lock files. They stand in for the installed packages when it cannot be told which ones code uses.
   */
  addLockFiles(): void {
    const root = this.tree.pathOf('')
    const locks = [root, ...foldersAbove(root)].map(folder =>
      LOCK_FILES.map(name => join(folder, name)).filter(existsSync),
    )
    for (const path of locks.find(files => files.length) ?? []) this.addContent(path)
  }

  /** Adds files that Node may have loaded without Vite, and all that they import. */
  addLoadedByNode(paths: string[], isLeftOut?: (file: string) => boolean): void {
    const { files, packages } = this.tree.nodeImports.from(paths)
    for (const folder of packages) this.addPackage(folder)
    for (const file of files) {
      const folder = this.tree.isOwnPath(file) ? undefined : packageAround(file)
      if (folder) this.addPackage(folder)
      else if (!isLeftOut?.(file)) this.addContent(file)
      // A file that Vite has pre-bundled no longer says which packages it was made of.
      if (!folder && isInstalled(file)) this.addLockFiles()
      if (folder || !isScriptFile(file)) continue
      this.names.add(dependencyOn(this.tree.nameOf(file), 'imports'))
      this.addManifests(file)
    }
  }

  /** Adds what the observer saw. A file outside the repository counts only if it is in an installed package. */
  addObserved({ read, probed, examined, listed, searched, copied }: Observed): void {
    this.addLoadedByNode(this.ownPaths(read))
    this.addAll(probed, 'existence')
    this.addAll(examined, 'metadata')
    this.addAll(listed, 'entries')
    this.addAll([...searched, ...copied], 'descendants')
    // A copy depends on every file that git lists anyway, but a build or a download is not among those.
    for (const path of this.ownPaths(copied)) {
      const options = { cwd: path, absolute: true, dot: true, ignore: ['**/{node_modules,.git}/**'] }
      const files = statsOf(path)?.isDirectory() ? globSync('**', options) : [path]
      for (const file of this.ownPaths(files)) if (!(this.tree.nameOf(file) in this.tree.listing)) this.addContent(file)
    }
  }

  addAll(paths: string[], kind: DependencyKind): void {
    for (const path of this.ownPaths(paths)) this.names.add(dependencyOn(this.tree.literalNameOf(path), kind))
  }

  /** Returns the paths that are the project's own. For each other path, adds the package that holds it. */
  private ownPaths(paths: string[]): string[] {
    const folders = new Set<string>()
    const own = paths.filter(path => {
      const folder = packageAround(path)
      // A package of the workspace is linked into node_modules, but its files are the project's own.
      if (folder && !this.tree.isOwnPath(folder)) return void folders.add(folder)
      return this.tree.isOwnPath(path)
    })
    for (const folder of folders) this.addPackage(folder)
    return own
  }
}
