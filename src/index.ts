import type { CoverageProvider, CoverageProviderModule } from 'vitest/node'
import { listenToWebWorkers, webWorkerHitsOf } from './measure/browser-realms/in-worker'
import { recordTestsIfAsked, takeTestHits } from './measure/per-test/in-worker'
import { joinSubprocessRun, sendSubprocessHits } from './measure/subprocesses/in-worker'
import { noteLostHits, takeTrace, TRACE_KEY, traceIfAsked } from './measure/trace/in-worker'
import { watchForLeftOutTests } from './platform/runtime/left-out-tests'
import { drainStore, offerRegistration, openStore, RAW_HITS_KEY } from './platform/runtime/store'
import { workerState } from './platform/runtime/worker-state'

export type { IstanbulOptions } from './provider/config-types'

/** Zeroes the counters. */
export function startCoverage(runtimeOptions?: unknown): void {
  const worker = workerState()
  // Vitest calls this while it may already be loading a custom runner, and again for each file of a reused
  // worker. Hits that are in the store by then have not been taken yet, so they stay.
  if (runtimeOptions && worker?.config.coverage?.enabled) {
    offerRegistration(openStore())
    watchForLeftOutTests(worker)
    recordTestsIfAsked(worker, openStore())
    listenToWebWorkers(worker)
    joinSubprocessRun(worker)
    traceIfAsked(worker)
  } else {
    noteLostHits(worker)
    drainStore()
  }
}

/** Returns the hits that no earlier call returned, as `{ [file]: { s, f, b } }` without zeros. */
export function takeCoverage(runtimeOptions?: unknown): unknown {
  const worker = workerState()
  sendSubprocessHits(worker)
  const isVitestAsking =
    typeof runtimeOptions === 'object' && runtimeOptions !== null && 'moduleExecutionInfo' in runtimeOptions
  if (!isVitestAsking) noteLostHits(worker)
  const isRaw = isVitestAsking && worker?.providedContext?.[RAW_HITS_KEY] === true
  const ofWebWorkers = webWorkerHitsOf(worker)
  function take(): unknown {
    ofWebWorkers?.addToStore()
    const trace = isVitestAsking && takeTrace(worker)
    const workerHits = drainStore(takeTestHits(worker), isRaw)
    return trace ? { ...workerHits, [TRACE_KEY]: trace } : workerHits
  }
  // Only Vitest itself is known to wait for a promise.
  return isRaw && ofWebWorkers ? ofWebWorkers.arrival().then(take) : take()
}

export async function getProvider(): Promise<CoverageProvider> {
  // A variable keeps bundlers and Vite's scanner from pulling the provider into workers.
  const path = './provider.js'
  const { IstanbulCoverageProvider } = await import(/* @vite-ignore */ path)
  return new IstanbulCoverageProvider()
}

const providerModule: CoverageProviderModule = { startCoverage, takeCoverage, getProvider }
export default providerModule
