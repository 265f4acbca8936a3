import { execFileSync } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { writeFiles } from './project.js'

const IDENTITY = ['-c', 'user.name=test', '-c', 'user.email=test@example.com']

/** Runs git in a folder, without the settings of whoever runs the tests. */
export const gitIn =
  cwd =>
  (...args) =>
    execFileSync('git', [...IDENTITY, ...args], {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
      env: { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' },
    }).trim()

/** Commits what is in `directory` to `main`, and starts the branch `work`. */
export function startRepository(directory) {
  const git = gitIn(directory)
  git('init', '-b', 'main')
  execFileSync('sh', ['-c', `printf 'node_modules\\ncoverage\\n.vitest*\\n' >> .git/info/exclude`], { cwd: directory })
  const commit = () => (git('add', '-A'), git('commit', '--allow-empty', '-m', 'change'))
  commit()
  git('checkout', '-b', 'work')
  return { git, commit }
}

/** Gives `work` a repository of its own, with `files` on `main`. */
export function inRepository(files, work) {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'repository-')))
  const root = join(parent, 'root')
  try {
    writeFiles(root, files)
    return work({ parent, root, write: more => writeFiles(root, more), ...startRepository(root) })
  } finally {
    rmSync(parent, { recursive: true })
  }
}
