import type { TestProject, Vitest } from 'vitest/node'
import { isInside, realPath } from '../support/files'
import { OWN_DIRECTORY } from './browser-access'
import { privateFields } from './private-fields'
import { isWithoutVite } from './project-config'

/** Whether Vitest loads this package's entry itself, as opposed to a module of the user's that wraps it. */
export function loadsOwnEntry({ config: { coverage } }: Vitest): boolean {
  const { provider, customProviderModule = '' } = coverage
  return provider !== 'custom' || isInside(realPath(OWN_DIRECTORY), realPath(customProviderModule))
}

export const projectsWithoutVite = ({ projects = [] }: Vitest): TestProject[] => projects.filter(isWithoutVite)

export function isActiveProvider(ctx: Vitest, provider: object): boolean {
  return (
    privateFields<{ coverageProvider?: object }>(ctx, ctx, ['coverageProvider'], 'for early counters')
      .coverageProvider === provider
  )
}

/** Sets the variables that Vitest's own command sets before it reads a config. */
export function enterTestMode(): void {
  Object.assign(process.env, { TEST: 'true', VITEST: 'true', NODE_ENV: process.env.NODE_ENV ?? 'test' })
}

/** Has Vitest make its coverage provider, as `--merge-reports` does. The public ways would clean the reports too. */
export function startProvider<Provider>(ctx: Vitest): Promise<Provider> {
  type Private = { initCoverageProvider: () => Promise<Provider> }
  return privateFields<Private>(ctx, ctx, ['initCoverageProvider'], 'for the check command').initCoverageProvider()
}

/** Hands a value to every worker, which finds it in its provided context. */
export function provideToWorkers(holder: Pick<Vitest, 'provide'>, key: string, value: unknown): void {
  holder.provide(key as never, value as never)
}
