import { copyFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, statSync, utimesSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { messageOf, UserError } from '../support/errors'
import { isInside, realPath, relativePath } from '../support/files'
import { findBase, type Base } from './base'
import { parseDiff } from './diff-parser'
import { Git } from './git'

export interface Change {
  base: Base
  repository: string
  /** By absolute path as it was asked for: the lines, as git counts them, that are new or different. */
  lines: Map<string, number[]>
}

// Each of these overrides a setting that would change the text of the diff or the lines in it.
const DIFF_OPTIONS = [
  '--unified=0',
  '--inter-hunk-context=0',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--no-relative',
  '--text',
  '--src-prefix=a/',
  '--dst-prefix=b/',
  '--find-renames',
  '-l0',
  '--diff-algorithm=myers',
  '--indent-heuristic',
  '--ignore-cr-at-eol',
  '--ignore-submodules',
  '-O/dev/null',
]

/** Compares `files` in the working tree with the merge base of `base` and HEAD. */
export function findChange(root: string, base: string | undefined, files: string[]): Change {
  const repository = repositoryOf(root)
  const git = new Git(repository)
  const found = findBase(git, base, process.env)
  const wanted = new Map<string, string>()
  for (const file of files) {
    const real = realPath(file)
    const path = relativePath(repository, real)
    // A file goes before a symlink to it, since Vite reports coverage under real paths.
    if (isInside(repository, real) && (!wanted.has(path) || real === resolve(file))) wanted.set(path, file)
  }

  const untracked = git
    .run(['ls-files', '-z', '--others', '--exclude-standard'])
    .split('\0')
    .filter(path => wanted.has(path))
  const diff = withUntracked(git, repository, untracked, git => diffOf(git, found.mergeBase, wanted))
  const lines = new Map<string, number[]>()
  for (const [path, changed] of parseDiff(diff)) if (wanted.has(path)) lines.set(wanted.get(path)!, changed)
  return { base: found, repository, lines }
}

function repositoryOf(root: string): string {
  try {
    return realPath(new Git(root).run(['rev-parse', '--show-toplevel']).replace(/\r?\n$/, ''))
  } catch (error) {
    if (!/not a git repository/.test(messageOf(error))) throw error
    throw new UserError(
      `${root} is not in a git repository. Run in a git checkout, or turn off coverage.istanbul.patch.`,
    )
  }
}

/** Limits the diff to the wanted files and what they may have been renamed from: other changes can be huge. */
function diffOf(git: Git, mergeBase: string, wanted: Map<string, string>): string {
  const fields = git
    .run([
      'diff',
      '--name-status',
      '-z',
      '--find-renames',
      '-l0',
      '--no-relative',
      '--ignore-submodules',
      mergeBase,
      '--',
    ])
    .split('\0')
  const groups: string[][] = []
  for (let index = 0; fields[index];) {
    const paths = fields.slice(index + 1, (index += fields[index]!.startsWith('R') ? 3 : 2))
    if (wanted.has(paths.at(-1)!)) groups.push(paths)
  }
  let diff = ''
  // In batches, to stay below the limit on a command line's length.
  while (groups.length) diff += git.run(['diff', ...DIFF_OPTIONS, mergeBase, '--', ...groups.splice(0, 100).flat()])
  return diff
}

/** Shows git the untracked files through a copy of its index, so that a file moved without `git mv` is a rename too. */
function withUntracked<T>(git: Git, repository: string, untracked: string[], work: (git: Git) => T): T {
  if (!untracked.length) return work(git)
  const scratch = mkdtempSync(join(tmpdir(), 'vitest-istanbul-'))
  try {
    const gitPath = (name: string): string => resolve(repository, git.ask('rev-parse', '--git-path', name)!)
    const index = gitPath('index')
    const copy = join(scratch, 'index')
    if (existsSync(index)) {
      copyFileSync(index, copy)
      // Git rereads files that are as new as the index, so the copy must not look newer.
      utimesSync(copy, new Date(), statSync(index).mtime)
    }
    mkdirSync(join(scratch, 'objects'))
    const variables = {
      GIT_INDEX_FILE: copy,
      GIT_OBJECT_DIRECTORY: join(scratch, 'objects'),
      GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(gitPath('objects')),
    }
    const shadow = new Git(repository, variables)
    shadow.run(
      [
        '-c',
        'core.splitIndex=false',
        '-c',
        'core.safecrlf=false',
        'add',
        '--intent-to-add',
        '--pathspec-from-file=-',
        '--pathspec-file-nul',
      ],
      untracked.join('\0'),
    )
    return work(shadow)
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}
