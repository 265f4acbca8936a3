import { join } from 'node:path'
import type { Git } from './git'

export interface Uncommitted {
  path: string
  isTracked: boolean
}

/** Lists what keeps a working tree from being clean. Ignored files do not. */
export function uncommittedFiles(git: Git): Uncommitted[] {
  const options = ['--porcelain', '--no-renames', '--untracked-files=all', '--ignore-submodules=none']
  return git
    .list('status', ...options)
    .map(entry => ({ path: join(git.directory, entry.slice('XY '.length)), isTracked: !entry.startsWith('??') }))
}
