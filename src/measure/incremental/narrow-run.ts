import type { TestSpecification, Vitest } from 'vitest/node'
import { aroundGlobalSetup } from '../../platform/vitest/global-setup'

/** Gets a run's test files and a function that runs `globalSetup`. Returns the test files to leave out. */
export type Narrow = (
  specs: readonly TestSpecification[],
  setUp: () => Promise<void>,
) => Promise<Set<TestSpecification>>

/**
 * Steps into the next run, between `globalSetup` and the first test. A sequencer could leave files out too, but
 * Vitest 3 asks it once for each pool, and it cannot see what the set-up does.
 * Returns a function to call once Vitest's reporters have ended the run.
 */
export function narrowNextRun(ctx: Vitest, narrow: Narrow): () => void {
  let restore: (() => void) | undefined
  aroundGlobalSetup(ctx, async (specs, setUp) => {
    const leftOut = await narrow(specs, setUp)
    specs.splice(0, specs.length, ...specs.filter(spec => !leftOut.has(spec)))
    if (leftOut.size && !specs.length) restore = acceptEmptyRun(ctx)
  })
  return () => restore?.()
}

/**
 * Lets a run in which every test file is reused pass. Vitest would otherwise say that it found no tests, and fail.
 * Returns a function that undoes this.
 */
function acceptEmptyRun({ config, logger }: Vitest): () => void {
  const [{ passWithNoTests }, { printNoTestFound }] = [config, logger]
  config.passWithNoTests = true
  logger.printNoTestFound = () => {}
  return () => {
    config.passWithNoTests = passWithNoTests
    logger.printNoTestFound = printNoTestFound
  }
}
