// `subprocesses`, as Vitest's main process sees it. It also counts projects that have `viteModuleRunner: false`.
import Module, { createRequire } from 'node:module'
import type { CompileCache } from '../../compile/module/cache'
import type { Compiler } from '../../compile/module/compiler'
import { drainStore } from '../../platform/runtime/store'
import { workerState } from '../../platform/runtime/worker-state'
import { realPath, slash } from '../../platform/support/files'
import type { Warnings } from '../../platform/support/warnings'
import type { BaseProvider } from '../../platform/vitest/base-provider'
import type { FileSelection } from '../../platform/vitest/file-selection'
import { hasGlobalSetup } from '../../platform/vitest/global-setup'
import { projectsWithoutVite, provideToWorkers } from '../../platform/vitest/provider-state'
import type { Measurement } from '../collect/measurement'
import { hasSoundRegisterHooks } from '../loading/hooks'
import { SubprocessCollector } from './collector'
import { TICKET_KEY, type Preload } from './in-worker'
import { SubprocessRun } from './run'
import { preloadOf } from './ticket'

const COMMONJS_IS_MISSED =
  `With viteModuleRunner: false on Node ${process.versions.node}, CommonJS sources count as never run. ` +
  'Use Node 22.22.3, 24.11.1 or newer.'

export interface SubprocessesParts {
  compiler: Compiler
  cache: CompileCache | undefined
  selection: FileSelection
  measurement: Measurement
  warnings: Warnings
  countsSubprocesses: boolean
}

export class Subprocesses {
  private readonly run: SubprocessRun
  private sendOwnHits: (() => void) | undefined

  constructor(
    private readonly provider: BaseProvider,
    private readonly parts: SubprocessesParts,
  ) {
    const { ctx } = provider
    const { root } = ctx.config
    const run = (this.run = new SubprocessRun(root))
    parts.measurement.subprocesses = new SubprocessCollector(run, root, parts.selection, parts.warnings)
    run.ticket.leavesChildrenAlone = !parts.countsSubprocesses
    for (const holder of parts.countsSubprocesses ? [ctx] : projectsWithoutVite(ctx))
      provideToWorkers(holder, TICKET_KEY, run.ticket)
    ctx.onClose(run.dispose)
  }

  async begin(): Promise<void> {
    const { ctx, options } = this.provider
    const { compiler, cache, selection } = this.parts
    const { ticket } = this.run
    const real = (path: string): string => slash(realPath(path))
    const { include, exclude = [], allowExternal = false } = options
    this.run.begin({
      compiler: {
        ...compiler.options,
        storeKey: ticket.storeKey,
        newStore: undefined,
        dropsHelpers: true,
        outlines: false,
      },
      cache: cache?.place,
      listed: (await selection.listMatching()).map(real),
      patterns: { roots: [ctx.config.root, ...selection.roots].map(real), include, exclude, allowExternal },
    })
    if (projectsWithoutVite(ctx).length && 'registerHooks' in Module && !hasSoundRegisterHooks())
      this.parts.warnings.add({ id: 'uncounted-code', message: COMMONJS_IS_MISSED })
    if (!this.parts.countsSubprocesses || !hasGlobalSetup(ctx)) return
    const preload = createRequire(import.meta.url)(preloadOf(ticket)) as Preload
    this.sendOwnHits = preload.joinRun(ticket, () => undefined)
  }

  /** Collects the hits of `globalSetup`, both in modules that Vite loaded and in those that Node did. */
  end(): void {
    this.sendOwnHits?.()
    // If this Vitest runs inside a test of another Vitest, the store belongs to that test, and is left alone.
    const workerHits = this.sendOwnHits && !workerState() ? drainStore() : undefined
    if (workerHits) this.parts.measurement.receive(workerHits, { testFiles: [], project: undefined })
  }
}
