// Decides whether a run measured exactly one commit, so that its result may be stored for that commit.
import type { Git } from '../../platform/git/git'
import { uncommittedFiles, type Uncommitted } from '../../platform/git/uncommitted'
import { UserError } from '../../platform/support/errors'
import { isInstalled, relativePath } from '../../platform/support/files'
import { listed } from '../../platform/support/text'

export const NO_COMMIT = 'The repository has no commit yet. Commit once.'

export interface CleanCommit {
  commit: string
  /** The id of the commit's tree, which two commits with the same files share. */
  tree: string
}

/**
 * Returns the commit that is checked out, or throws a `UserError` if the working tree differs from it. `isHarmless`
 * tells which files do not count.
 */
export function cleanCommit(git: Git, isHarmless: (file: Uncommitted) => boolean): CleanCommit {
  const [commit, tree] = git.ask('log', '-1', '--no-show-signature', '--format=%H %T', 'HEAD', '--')?.split(' ') ?? []
  if (!commit || !tree) throw new UserError(NO_COMMIT)
  const nameOf = ({ path }: Uncommitted): string => relativePath(git.directory, path)
  const files = uncommittedFiles(git).filter(
    file => (file.isTracked || !isInstalled(nameOf(file))) && !isHarmless(file),
  )
  if (!files.length) return { commit, tree }
  const remedy = files.some(({ isTracked }) => isTracked) ? '' : ' Commit such files, or list them in .gitignore.'
  throw new UserError(`The working tree is not clean: ${listed(files.map(nameOf), 3)}.${remedy}`)
}
