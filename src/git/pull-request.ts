import { realPath, relativePath } from '../support/files'
import { findChangedFiles } from './changed-files'
import type { Git } from './git'
import { diffFiles, type Hunk } from './line-diff'

/** The parents of the commit that GitHub makes to test a pull request as it would be once merged. */
export interface PullRequestMerge {
  target: string
  head: string
}

/** Where a file's lines stand in the pull request's own last commit. */
export interface OnHead {
  path: string
  hunks: Hunk[]
}

/** Undefined unless HEAD is that commit. A branch's own last commit may be a merge too, of the target into it. */
export function pullRequestMerge(git: Git, env: NodeJS.ProcessEnv): PullRequestMerge | undefined {
  const { GITHUB_BASE_REF, GITHUB_REF = '/merge', GITHUB_SHA = 'HEAD' } = env
  if (!GITHUB_BASE_REF || !GITHUB_REF.endsWith('/merge') || git.commitOf(GITHUB_SHA) !== git.commitOf('HEAD'))
    return undefined
  // The object itself names its parents even where a shallow clone ends.
  const header = git.ask('cat-file', 'commit', 'HEAD')?.split('\n\n', 1)[0] ?? ''
  const [target, head] = header.match(/(?<=^parent ).*/gm) ?? []
  return target && head ? { target, head } : undefined
}

/** For those of the files that GitHub's merge has changed, since it shows annotations on the pull request's head. */
export function placesOnHead(git: Git, root: string, files: string[]): Map<string, OnHead> {
  const merge = files.length ? pullRequestMerge(git, process.env) : undefined
  if (!merge || !git.commitOf(merge.head)) return new Map()
  const changed = findChangedFiles(git, merge.head, { root, known: files, isWanted: () => false })
  const places = new Map<string, OnHead>()
  for (const [file, { hunks }] of diffFiles(git, merge.head, changed)) {
    places.set(file, { path: changed.get(file) ?? relativePath(git.directory, realPath(file)), hunks })
  }
  return places
}
