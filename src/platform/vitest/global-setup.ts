import type { TestSpecification, Vitest } from 'vitest/node'
import { privateFields } from './private-fields'

type SetUp = (specs: TestSpecification[]) => Promise<void>

export function hasGlobalSetup(ctx: Vitest): boolean {
  return [ctx, ...ctx.projects].some(({ config }) => [config.globalSetup ?? []].flat().length)
}

/** Has the next run call `around` in place of its `globalSetup`. Vitest then runs whatever is left in `specs`. */
export function aroundGlobalSetup(
  ctx: Vitest,
  around: (specs: TestSpecification[], setUp: () => Promise<void>) => Promise<void>,
): void {
  type Private = { initializeGlobalSetup: SetUp }
  const holder = privateFields<Private>(ctx, ctx, ['initializeGlobalSetup'], 'for incremental runs and records')
  const setUp = holder.initializeGlobalSetup
  holder.initializeGlobalSetup = specs => {
    holder.initializeGlobalSetup = setUp
    return around(specs, () => setUp.call(ctx, specs))
  }
}
