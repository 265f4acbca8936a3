// Starts observing, in the main process and in workers.
import type { TestProject, Vitest } from 'vitest/node'
import { OWN_DIRECTORY } from '../../platform/vitest/browser-access'
import { hasGlobalSetup } from '../../platform/vitest/global-setup'
import { provideToWorkers } from '../../platform/vitest/provider-state'
import { TRACE_KEY, type Observed, type TraceOrder } from './in-worker'
import { observe } from './observer'

export function traceWorkers(project: TestProject, withVariables: boolean): void {
  const order: TraceOrder = { observer: `${OWN_DIRECTORY}node/observer.cjs`, withVariables }
  provideToWorkers(project, TRACE_KEY, order)
}

/** Runs `setUp`, and returns what it used if there is a `globalSetup`. */
export async function traceGlobalSetup(ctx: Vitest, setUp: () => Promise<void>): Promise<Observed | undefined> {
  // Vite reads every variable as it compiles the set-up.
  const observation = hasGlobalSetup(ctx) ? observe({ withVariables: false }) : undefined
  await setUp().finally(() => observation?.stop())
  return observation?.report()
}
