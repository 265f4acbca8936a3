import { realPath, relativePath } from '../support/files'
import { parentsOf } from './ancestors'
import { findChangedFiles } from './changed-files'
import { ciJob } from './ci-services'
import type { Git } from './git'
import { diffFiles, type Hunk } from './line-diff'

/** The parents of the commit that CI makes to test a pull request as it would be once merged. */
export interface PullRequestMerge {
  target: string
  head: string
}

/** Where a file's lines stand in the pull request's own last commit. */
export interface OnHead {
  path: string
  hunks: Hunk[]
}

/**
 * Returns the parents of HEAD if CI made it by merging a pull request and its target. Having two parents is not enough:
 * a branch's own last commit may be a merge too.
 */
export function pullRequestMerge(git: Git, env: NodeJS.ProcessEnv): PullRequestMerge | undefined {
  const request = ciJob(env)?.pullRequest
  const parents = request ? parentsOf(git, 'HEAD') : []
  if (!request || parents.length !== 2) return undefined
  const isNamed = !!request.mergeCommit && git.commitOf(request.mergeCommit) === git.commitOf('HEAD')
  // A comment's event names no commit, so only GitHub's message tells its merge commit.
  const head =
    isNamed || git.ask('cat-file', 'commit', 'HEAD')?.endsWith(`\n\nMerge ${parents[1]} into ${parents[0]}`)
      ? parents[1]
      : parents.find(parent => request.head && parent.startsWith(request.head))
  return head ? { head, target: parents.find(parent => parent !== head)! } : undefined
}

/**
 * GitHub shows annotations on the pull request's head, while the run measures the merge commit. This returns the path
 * that each file has in that head, and how its lines differ there.
 */
export function placesOnHead(git: Git, root: string, files: string[]): Map<string, OnHead> {
  const nameOf = (file: string): string => relativePath(git.directory, realPath(file))
  const places = new Map(files.map((file): [string, OnHead] => [file, { path: nameOf(file), hunks: [] }]))
  const merge = files.length ? pullRequestMerge(git, process.env) : undefined
  if (!merge || !git.commitOf(merge.head)) return places
  const changed = findChangedFiles(git, merge.head, { root, known: files, isWanted: () => false })
  for (const [file, { hunks }] of diffFiles(git, merge.head, changed)) {
    places.set(file, { path: changed.get(file) ?? nameOf(file), hunks })
  }
  return places
}
