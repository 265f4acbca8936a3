import { join } from 'node:path'
import { realPath, relativePath } from '../support/files'
import type { Git } from './git'

export interface FileEdit {
  isNew: boolean
  /** NaN for a binary file. */
  addedLines: number
  removedLines: number
}

const OPTIONS = ['--no-renames', '--no-relative', '--no-textconv', '--no-ext-diff', '--ignore-submodules=untracked']

const diff = (git: Git, format: string, commits: string[]): string[] =>
  git.list('diff', format, ...OPTIONS, ...commits, '--')

function namerFor({ directory }: Git, root: string): (name: string) => string {
  const realRoot = realPath(root)
  return name => relativePath(realRoot, join(directory, name))
}

export type EditKind = 'was added' | 'was removed' | 'changed'

/**
 * Lists the files of any kind that differ between two commits, or between one commit and the tracked files on disk.
 * Paths are from `root`, and a renamed file has both of its own. Undefined if a shallow clone lacks the first commit.
 */
export function editedNames(git: Git, root: string, ...commits: string[]): Map<string, EditKind> | undefined {
  if (!git.commitOf(commits[0]!)) return undefined
  const nameOf = namerFor(git, root)
  const fields = diff(git, '--name-status', commits).values()
  const kindOf = (status: string): EditKind =>
    status === 'A' ? 'was added' : status === 'D' ? 'was removed' : 'changed'
  return new Map(Array.from(fields, status => [nameOf(fields.next().value!), kindOf(status)]))
}

/** Like `editedNames`, with the size of each edit. */
export function editedFiles(git: Git, root: string, ...commits: string[]): Map<string, FileEdit> | undefined {
  const kinds = editedNames(git, root, ...commits)
  if (!kinds) return undefined
  const nameOf = namerFor(git, root)
  return new Map(
    diff(git, '--numstat', commits).map(entry => {
      const [, added, removed, path] = /^(\S+)\t(\S+)\t(.*)$/s.exec(entry)!
      const name = nameOf(path!)
      return [
        name,
        { isNew: kinds.get(name) === 'was added', addedLines: Number(added), removedLines: Number(removed) },
      ]
    }),
  )
}

/** The files that git does not ignore, from `root`. `which` are options of `git ls-files`. */
export const listedFiles = (git: Git, root: string, ...which: ('--cached' | '--others')[]): string[] =>
  git.list('ls-files', ...which, '--exclude-standard', '--exclude=node_modules/').map(namerFor(git, root))
