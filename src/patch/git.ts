import { spawnSync } from 'node:child_process'
import { UserError } from '../support/errors'

/** Settings of the user's that would change what git prints or which files it compares. */
const IGNORED_VARIABLES = [
  'GIT_DIFF_OPTS',
  'GIT_EXTERNAL_DIFF',
  'GIT_GLOB_PATHSPECS',
  'GIT_NOGLOB_PATHSPECS',
  'GIT_ICASE_PATHSPECS',
]

export class Git {
  constructor(
    private readonly directory: string,
    private readonly variables: Record<string, string> = {},
  ) {}

  /** The output of a command, or an error with git's own words. */
  run(args: string[], input?: string): string {
    const { status, stdout, stderr } = this.spawn(args, input)
    if (status !== 0) throw new UserError(`git ${args[0]} failed in ${this.directory}: ${stderr.trim()}`)
    return stdout
  }

  /** The one line that a command prints, or undefined when it fails. */
  ask(...args: string[]): string | undefined {
    const { status, stdout } = this.spawn(args)
    return status === 0 ? stdout.replace(/\r?\n$/, '') : undefined
  }

  private spawn(args: string[], input?: string): { status: number | null; stdout: string; stderr: string } {
    const env: NodeJS.ProcessEnv = {
      ...process.env,
      ...this.variables,
      GIT_LITERAL_PATHSPECS: '1',
      GIT_OPTIONAL_LOCKS: '0',
      LC_ALL: 'C',
    }
    for (const name of IGNORED_VARIABLES) delete env[name]
    const result = spawnSync('git', ['-c', 'core.quotePath=false', ...args], {
      cwd: this.directory,
      env,
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 29,
    })
    if (result.error && result.status === null)
      throw new UserError(
        `git could not be run (${result.error.message}). Install git, or turn off coverage.istanbul.patch.`,
      )
    return result
  }
}
