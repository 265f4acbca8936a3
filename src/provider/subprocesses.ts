// `subprocesses`, as Vitest's main process sees it.
import { createRequire } from 'node:module'
import type { NativeRun } from '../collect/native-run'
import type { Base } from '../host/base-provider'
import { hasGlobalSetup } from '../host/run-state'
import { preloadOf } from '../native/ticket'
import { NATIVE_KEY, type Preload } from '../runtime/native-link'
import { drainStore } from '../runtime/store'
import { workerState } from '../runtime/worker-state'
import { realPath, slash } from '../support/files'
import type { Pipeline } from './pipeline'

export class Subprocesses {
  private reportOwnHits: (() => void) | undefined

  constructor(
    private readonly provider: Base,
    private readonly pipeline: Pipeline,
    private readonly run: NativeRun,
  ) {
    const { ctx } = provider
    ctx.provide(NATIVE_KEY as never, run.ticket as never)
    ctx.onClose(run.dispose)
  }

  async begin(): Promise<void> {
    const { ctx, options } = this.provider
    const { compiler, cache, selection } = this.pipeline
    const { ticket } = this.run
    const real = (path: string): string => slash(realPath(path))
    const { include, exclude = [], allowExternal = false } = options
    this.run.begin({
      compiler: { ...compiler.options, storeKey: ticket.storeKey, dropsHelpers: true, outlines: false },
      cache: cache?.place,
      listed: (await selection.listMatching()).map(real),
      patterns: { roots: [ctx.config.root, ...selection.roots].map(real), include, exclude, allowExternal },
    })
    if (!hasGlobalSetup(ctx)) return
    const preload = createRequire(import.meta.url)(preloadOf(ticket)) as Preload
    this.reportOwnHits = preload.joinRun(ticket, () => undefined)
  }

  /** Hands in what `globalSetup` ran, through Vite or not. */
  end(): void {
    this.reportOwnHits?.()
    // Where a test has started this Vitest, the store is that test's.
    const payload = this.reportOwnHits && !workerState() ? drainStore() : undefined
    if (payload) this.pipeline.measurement.receive(payload, { testFiles: [], project: undefined })
  }
}
