import { join } from 'node:path'
import { realPath, relativePath } from '../support/files'
import type { Git } from './git'

export interface FileEdit {
  isNew: boolean
  /** NaN for a binary file. */
  addedLines: number
  removedLines: number
}

/**
 * Lists the files of any kind that differ between two commits, or between a commit and the tracked files on disk. Paths
 * are from `root`, and a renamed file has both of its own. Undefined if a shallow clone lacks the first commit.
 */
export function editedFiles(git: Git, root: string, from: string, to?: string): Map<string, FileEdit> | undefined {
  if (!git.commitOf(from)) return undefined
  const options = ['--no-renames', '--no-relative', '--no-textconv', '--no-ext-diff', '--ignore-submodules=untracked']
  const diff = (...format: string[]): string[] =>
    git.list('diff', ...format, ...options, from, ...(to ? [to] : []), '--')
  const added = new Set(diff('--name-only', '--diff-filter=A'))
  const realRoot = realPath(root)
  return new Map(
    diff('--numstat').map(entry => {
      const [, count, removed, name] = /^(\S+)\t(\S+)\t(.*)$/s.exec(entry)!
      return [
        relativePath(realRoot, join(git.directory, name!)),
        { isNew: added.has(name!), addedLines: Number(count), removedLines: Number(removed) },
      ]
    }),
  )
}
