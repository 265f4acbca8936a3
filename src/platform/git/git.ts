import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { isAbsolute, join, resolve } from 'node:path'
import { UserError } from '../support/errors'
import { isInside, realPath } from '../support/files'

/** Settings of the user's that would change what git prints or which files it compares. */
const SETTINGS = [
  'GIT_DIFF_OPTS',
  'GIT_EXTERNAL_DIFF',
  'GIT_GLOB_PATHSPECS',
  'GIT_NOGLOB_PATHSPECS',
  'GIT_ICASE_PATHSPECS',
]
/**
 * Git exports these variables to hooks. They are right only in the folder where the hook started, so they are dropped.
 */
const LOCATIONS = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_COMMON_DIR', 'GIT_INDEX_FILE', 'GIT_PREFIX']
/** These settings would get in the way of a temporary index, change a diff, or run the user's programs. */
const OVERRIDES = [
  'core.splitIndex=false',
  'core.safecrlf=false',
  'core.sparseCheckout=false',
  'core.fsmonitor=false',
  'core.hooksPath=/dev/null',
  'diff.orderFile=/dev/null',
  'diff.autoRefreshIndex=true',
]

/** How an error tells the user to name a base, or to do without git. */
export interface Remedies {
  baseOption: string
  doWithout: string
}

export const PATCH_REMEDIES: Remedies = {
  baseOption: 'coverage.istanbul.patch.base',
  doWithout: 'turn off coverage.istanbul.patch',
}

export class Git {
  constructor(
    readonly directory: string,
    private readonly variables: Record<string, string> = {},
  ) {}

  /** Git at the top of the working tree that holds a folder. */
  static containing(folder: string, { doWithout } = PATCH_REMEDIES): Git {
    const git = Git.find(folder)
    if (git) return git
    throw new UserError(`${folder} is not in a git repository. Run in a git checkout, or ${doWithout}.`)
  }

  /** Like `containing`, but returns undefined outside a repository. */
  static find(folder: string): Git | undefined {
    const { GIT_DIR, GIT_WORK_TREE } = process.env
    const named = GIT_DIR && GIT_WORK_TREE ? [{ GIT_DIR: resolve(GIT_DIR), GIT_WORK_TREE: resolve(GIT_WORK_TREE) }] : []
    // If the user set GIT_WORK_TREE to an absolute path, that tree is tried first. A relative one is tried last, since
    // it depends on the folder where the command started.
    const attempts = isAbsolute(GIT_WORK_TREE ?? '') ? [...named, {}] : [{}, ...named]
    let fault = ''
    for (const variables of attempts) {
      const { status, stdout, stderr } = new Git(folder, variables).spawn(['rev-parse', '--show-toplevel'])
      const top = realPath(withoutLineEnd(stdout))
      if (status === 0 && isInside(top, realPath(folder))) return new Git(top, variables)
      if (!/not a git repository/.test(stderr)) fault = stderr.trim()
    }
    const [, distrusted] = /dubious ownership in repository at '(.*)'/.exec(fault) ?? []
    if (distrusted) {
      throw new UserError(
        `git refuses the repository ${distrusted} for its "dubious ownership": it belongs to another user, as is ` +
          `common in containers. Run: git config --global --add safe.directory ${JSON.stringify(distrusted)}`,
      )
    }
    if (fault) throw new UserError(`git rev-parse failed in ${folder}: ${fault}`)
    return undefined
  }

  with(variables: Record<string, string>): Git {
    return new Git(this.directory, { ...this.variables, ...variables })
  }

  /** The output of a command, or an error with git's own words. */
  run(args: string[], { input }: { input?: string } = {}): string {
    const { status, stdout, stderr } = this.spawn(args, input)
    if (status !== 0) throw new UserError(`git ${args[0]} failed in ${this.directory}: ${stderr.trim()}`)
    return stdout
  }

  /** Runs a command with `-z`, and returns the entries that it prints. */
  list(command: string, ...args: string[]): string[] {
    return this.run([command, '-z', ...args])
      .split('\0')
      .filter(Boolean)
  }

  /** The one line that a command prints, or undefined when it fails. */
  ask(...args: string[]): string | undefined {
    const { status, stdout } = this.spawn(args)
    return status === 0 ? withoutLineEnd(stdout) : undefined
  }

  /** The commit that a name stands for, if this repository has it. */
  commitOf(name: string): string | undefined {
    return this.ask('rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`)
  }

  /** Those of the absolute paths that git ignores, whether or not they exist. */
  ignoredAmong(paths: string[]): string[] {
    const withoutMagic = this.with({ GIT_LITERAL_PATHSPECS: '0' })
    return withoutMagic.spawn(['check-ignore', '-z', '--stdin'], paths.join('\0')).stdout.split('\0').filter(Boolean)
  }

  emptyTree(): string {
    return this.run(['hash-object', '-t', 'tree', '--stdin'], { input: '' }).trim()
  }

  isShallow(): boolean {
    return this.ask('rev-parse', '--is-shallow-repository') === 'true'
  }

  private spawn(args: string[], input?: string): { status: number | null; stdout: string; stderr: string } {
    const inherited = { ...process.env }
    for (const name of [...SETTINGS, ...LOCATIONS]) delete inherited[name]
    const env = { ...inherited, GIT_LITERAL_PATHSPECS: '1', GIT_OPTIONAL_LOCKS: '0', LC_ALL: 'C', ...this.variables }
    const options = { cwd: this.directory, env, input, encoding: 'utf8', maxBuffer: 2 ** 29 } as const
    const result = spawnSync('git', [...OVERRIDES.flatMap(setting => ['-c', setting]), ...args], options)
    if (result.error && result.status === null) {
      throw new UserError(
        `git could not be run (${result.error.message}). Install git, or turn off the option that uses it.`,
      )
    }
    return result
  }
}

const withoutLineEnd = (text: string): string => text.replace(/\r?\n$/, '')

/** Gives `work` a folder that is removed afterwards. */
export function withScratch<T>(work: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'vitest-istanbul-'))
  try {
    return work(folder)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
