import { copyFileSync, existsSync, mkdirSync, statSync, utimesSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { isInside, realPath, relativePath, slash } from '../support/files'
import { withScratch, type Git } from './git'

export interface Candidates {
  root: string
  /** The files that coverage knows, under the paths that its results have. */
  known: string[]
  /** Whether a changed file that is not in `known` should be listed too. */
  isWanted: (file: string) => boolean
}

/** Maps the absolute path of each changed file to its path in the commit, or to undefined if the file is new. */
export type ChangedFiles = Map<string, string | undefined>

/** The files in the working tree, untracked ones included, that may differ from a commit. */
export function findChangedFiles(git: Git, commit: string, { root, known, isWanted }: Candidates): ChangedFiles {
  const knownAs = byRealPath(git.directory, known)
  const realRoot = realPath(root)
  function fileOf(name: string): string | undefined {
    const file = slash(resolve(root, relativePath(realRoot, join(git.directory, name))))
    return knownAs.get(name) ?? (isWanted(file) ? file : undefined)
  }

  const tagged = git.list('ls-files', '--cached', '-v')
  const tracked = tagged.map(entry => entry.slice('H '.length))
  const untracked = git.list('ls-files', '--others', '--exclude-standard')
  const statuses = withUntracked(git, untracked.filter(fileOf), shadow => statusesSince(shadow, commit))
  const respelled = respelledFiles([...tracked, ...untracked], knownAs)

  const changed: ChangedFiles = new Map()
  for (const [name, earlier] of statuses) {
    const file = respelled.has(name) ? undefined : fileOf(name)
    if (file) changed.set(file, earlier)
  }
  // Git's diff passes over a file that is marked assume-unchanged or skip-worktree. It may also miss a file whose name
  // on disk has different letter case. So these files are always compared.
  const unseen = tracked.filter((_, index) => /^[a-zS]/.test(tagged[index]!)).map(name => [name, fileOf(name)] as const)
  for (const [name, file] of [...unseen, ...respelled]) {
    if (file && existsSync(file)) changed.set(file, statuses.has(name) ? statuses.get(name) : name)
  }
  return changed
}

function byRealPath(repository: string, files: Iterable<string>): Map<string, string> {
  const byName = new Map<string, string>()
  for (const file of files) {
    const real = realPath(file)
    const name = relativePath(repository, real)
    // If a file and a symlink to it are both known, the file wins, since Vite reports coverage under real paths.
    if (isInside(repository, real) && (!byName.has(name) || real === resolve(file))) byName.set(name, file)
  }
  return byName
}

/** Finds the files whose name on disk differs from git's only in case or Unicode form. The keys are git's names. */
function respelledFiles(gitNames: string[], knownAs: Map<string, string>): Map<string, string> {
  const fold = (name: string): string => name.normalize().toLowerCase()
  const exact = new Set(gitNames)
  const strays = new Map([...knownAs].filter(([name]) => !exact.has(name)).map(([name, file]) => [fold(name), file]))
  return new Map(
    strays.size ? gitNames.filter(name => strays.has(fold(name))).map(name => [name, strays.get(fold(name))!]) : [],
  )
}

/** For each added, changed or renamed file, its name in the commit. */
function statusesSince(git: Git, commit: string): Map<string, string | undefined> {
  const options = ['--name-status', '--find-renames', '-l0', '--no-relative', '--ignore-submodules', '--diff-filter=d']
  const fields = git.list('diff', ...options, commit, '--').values()
  const statuses = new Map<string, string | undefined>()
  for (const status of fields) {
    const first = fields.next().value!
    if (status.startsWith('R')) statuses.set(fields.next().value!, first)
    else statuses.set(first, status === 'A' ? undefined : first)
  }
  return statuses
}

/** Shows git the untracked files through a copy of its index, so that a file moved without `git mv` is a rename too. */
function withUntracked<T>(git: Git, untracked: string[], work: (git: Git) => T): T {
  // A name that ends in a slash is another repository.
  const files = untracked.filter(name => !name.endsWith('/'))
  if (!files.length) return work(git)
  return withScratch(scratch => {
    const gitPath = (name: string): string => resolve(git.directory, git.ask('rev-parse', '--git-path', name)!)
    const index = gitPath('index')
    const copy = join(scratch, 'index')
    if (existsSync(index)) {
      copyFileSync(index, copy)
      // Git rereads files that are as new as the index, so the copy must not look newer.
      utimesSync(copy, new Date(), statSync(index).mtime)
    }
    mkdirSync(join(scratch, 'objects'))
    const shadow = git.with({
      GIT_INDEX_FILE: copy,
      GIT_OBJECT_DIRECTORY: join(scratch, 'objects'),
      GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(gitPath('objects')),
    })
    shadow.run(['add', '--intent-to-add', '--pathspec-from-file=-', '--pathspec-file-nul'], { input: files.join('\0') })
    return work(shadow)
  })
}
