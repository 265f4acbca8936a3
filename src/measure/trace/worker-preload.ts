import type { TestProject, Vitest } from 'vitest/node'

type Flags = { execArgv?: string[] }
/** Vitest 3 has the flags of each pool in the root config. */
type WithPoolOptions = { poolOptions?: Record<string, Flags | undefined> }

const hasOwnFlags = ({ config }: TestProject): boolean => Array.isArray(config.execArgv)

/** The flags that the user gives Node in a project's workers. */
export function execArgvOf(ctx: Vitest, project: TestProject): string[] {
  if (hasOwnFlags(project)) return project.config.execArgv
  return (ctx.config as WithPoolOptions).poolOptions?.[project.config.pool]?.execArgv ?? []
}

/** Has Node load a file first of all in the workers of some projects. Returns a function that undoes that. */
export function preloadInWorkers(ctx: Vitest, projects: TestProject[], file: string): () => void {
  const holders = new Set(
    projects.map((project): Flags => {
      if (hasOwnFlags(project)) return project.config
      return (((ctx.config as WithPoolOptions).poolOptions ??= {})[project.config.pool] ??= {})
    }),
  )
  const before = Array.from(holders, holder => ({ holder, execArgv: holder.execArgv }))
  for (const holder of holders) holder.execArgv = ['--require', file, ...(holder.execArgv ?? [])]
  return () => before.forEach(({ holder, execArgv }) => (holder.execArgv = execArgv))
}
