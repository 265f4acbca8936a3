// What differs between the working tree and a commit, in submodules too.
import { realPath, relativePath } from '../support/files'
import { findChangedFiles, type Candidates, type ChangedFiles } from './changed-files'
import type { Git } from './git'
import { diffFiles, type FileDiff } from './line-diff'
import { shellWord } from './remotes'
import { withSubmodules, type Comparison } from './submodules'

export class Change {
  /** The changed files, by absolute path. */
  readonly files: string[]
  /** From the root, the submodules of which only the uncommitted edits are seen. */
  readonly submodulesWithoutBase: string[]
  /** The command that fetches what they lack, to be run in the root. */
  readonly fetchSubmodules: string
  readonly repositories: (Comparison & { changed: ChangedFiles })[]

  constructor(git: Git, commit: string, candidates: Candidates) {
    this.repositories = withSubmodules({ git, commit }, candidates.known).map(comparison => ({
      ...comparison,
      changed: findChangedFiles(comparison.git, comparison.commit, candidates),
    }))
    this.files = this.repositories.flatMap(({ changed }) => [...changed.keys()])
    const lacking = this.repositories.flatMap(({ git, lackedBase }) =>
      lackedBase ? { name: relativePath(realPath(candidates.root), git.directory), lackedBase } : [],
    )
    this.submodulesWithoutBase = lacking.map(({ name }) => name)
    this.fetchSubmodules = lacking
      .map(({ name, lackedBase }) => `git -C ${shellWord(name)} fetch origin ${lackedBase}`)
      .join(' && ')
  }

  /** The changed lines of some of the files. */
  diffs(files: string[]): Map<string, FileDiff> {
    const wanted = new Set(files)
    return new Map(
      this.repositories.flatMap(({ git, commit, changed }) => [
        ...diffFiles(git, commit, new Map([...changed].filter(([file]) => wanted.has(file)))),
      ]),
    )
  }
}
