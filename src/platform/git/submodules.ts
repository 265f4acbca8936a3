import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { foldersAbove, isInside, realPath, relativePath } from '../support/files'
import { Git } from './git'

/** A repository, and the commit that its working tree is compared with. */
export interface Comparison {
  git: Git
  commit: string
  /** The commit that the base had, if a submodule lacks it. Only its uncommitted edits are then seen. */
  lackedBase?: string
}

/** Returns `top`, and a comparison for each submodule or other repository inside it that holds one of the files. */
export function withSubmodules(top: Comparison, files: string[]): Comparison[] {
  const parents = new Set(Array.from(new Set(files.map(dirname)), realPath))
  const folders = new Set([...parents].flatMap(folder => [folder, ...foldersAbove(folder)]))
  const isRepository = (folder: string): boolean =>
    folder !== top.git.directory && isInside(top.git.directory, folder) && existsSync(join(folder, '.git'))

  const comparisons = [top]
  for (const folder of [...folders].filter(isRepository).sort()) {
    const parent = comparisons.findLast(({ git }) => isInside(git.directory, folder))!
    // A `.git` that git does not accept leaves the folder a part of the outer repository.
    if (Git.find(folder)?.directory === folder) comparisons.push(comparisonOf(new Git(folder), parent))
  }
  return comparisons
}

function comparisonOf(git: Git, parent: Comparison): Comparison {
  const path = relativePath(parent.git.directory, git.directory)
  const entries = parent.git.list('ls-tree', '-r', '-t', parent.commit).map(entry => {
    const [, type, id, name] = /^\d+ (\w+) (\w+)\t(.*)$/s.exec(entry)!
    return { type, id: id!, name }
  })
  const earlier = entries.find(({ name }) => name === path)
  // If the base has nothing at this path, the submodule may have moved. It is then recognised by having one of the
  // base's submodule commits.
  const candidates = earlier ? [earlier] : entries
  const found = candidates.find(({ type, id }) => type === 'commit' && git.commitOf(id))
  if (found) return { git, commit: found.id }

  const emptyTree = git.emptyTree()
  return earlier?.type === 'commit'
    ? { git, commit: git.commitOf('HEAD') ?? emptyTree, lackedBase: earlier.id }
    : { git, commit: emptyTree }
}
