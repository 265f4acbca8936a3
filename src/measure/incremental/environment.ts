// Decides which environment variables count as settings of every test. Those that a config adds, as from a `.env` file,
// do. An inherited one counts only for the test files that read it, because CI changes some for every job.
import { tryRead } from '../../platform/support/files'

type Variables = Record<string, unknown>

/** These shape the results of any test. Node reads them where no observer can see it. */
const ALWAYS = ['NODE_ENV', 'NODE_OPTIONS', 'TZ', 'LANG', 'LC_ALL', 'LC_MESSAGES']

/** Variables that are taken to be inherited on systems that cannot tell: those of shells, npm and CI services. */
const USUALLY_INHERITED = new RegExp(
  '^(_|PATH|PWD|OLDPWD|SHLVL|TMPDIR|TE?MP|INIT_CWD|COLUMNS|LINES|SECURITYSESSIONID|SESSIONNAME|COMPUTERNAME)$|' +
    '^(npm|TERM|ITERM|WT|SSH|XPC|VSCODE|GITHUB|RUNNER|ACTIONS|CI|GITLAB|BUILDKITE|CIRCLE|BUILD|AGENT|SYSTEM)_',
  'i',
)

export class EnvironmentVariables {
  private readonly variables: Variables = { ...process.env }
  /** The inherited variables, as `name=value`. Only Linux keeps the environment that a process was started with. */
  private readonly inherited = new Set(tryRead('/proc/self/environ')?.split('\0').filter(Boolean))

  /** The variables that count as settings. */
  get settings(): Variables {
    const always = Object.fromEntries(ALWAYS.map(name => [name, this.variables[name]]))
    return { ...always, ...this.withoutInherited(this.variables) }
  }

  /**
   * Removes the inherited variables from an object that holds a copy of the whole environment, as `loadEnv(mode, root,
   * '')` returns.
   */
  withoutCopy(value: object): object {
    const entries = Object.entries(this.variables).filter(([name, text]) => this.isInherited(name, text))
    const copied = entries.filter(([name, text]) => (value as Variables)[name] === text)
    const isCopy = copied.some(([name]) => /^path$/i.test(name)) && copied.length * 2 > entries.length
    return isCopy ? this.withoutInherited(value as Variables) : value
  }

  private withoutInherited(variables: Variables): Variables {
    const own = Object.entries(variables).filter(([name, value]) => !this.isInherited(name, value))
    return Object.fromEntries(own.sort(([a], [b]) => (a < b ? -1 : 1)))
  }

  private isInherited(name: string, value: unknown): boolean {
    return this.inherited.size ? this.inherited.has(`${name}=${String(value)}`) : USUALLY_INHERITED.test(name)
  }
}
