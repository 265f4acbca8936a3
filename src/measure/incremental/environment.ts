// Decides which environment variables count as settings of every test. Those that a config adds, as from a `.env` file,
// do. An inherited one counts only for the test files that read it, because CI changes some for every job.
import { tryRead } from '../../platform/support/files'
import { OF_SHELL_OR_CI } from '../../platform/support/variables'

type Variables = Record<string, unknown>

/** These shape the results of any test. Node reads them where no observer can see it. */
const ALWAYS = ['NODE_ENV', 'NODE_OPTIONS', 'TZ', 'LANG', 'LC_ALL', 'LC_MESSAGES']

export class EnvironmentVariables {
  private readonly variables: Variables = { ...process.env }
  /** The inherited variables, as `name=value`. Only Linux keeps them, so elsewhere the usual ones count as such. */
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
    return this.inherited.size ? this.inherited.has(`${name}=${String(value)}`) : OF_SHELL_OR_CI.test(name)
  }
}
