import colors from 'tinyrainbow'
import type { Outcome } from './collect/outcome'
import { applyThresholds, hasLimits, unknownTotalMessage } from './gate/thresholds'
import type { Pipeline } from './pipeline'
import type { ReporterEntry } from './report/reporter-names'
import { toCoverageMap, writeReports } from './report/write-reports'
import { printTimings } from './support/timing'

type Provider = Parameters<typeof applyThresholds>[0]

/** What happens after tests have run: reports, then gates. */
export async function conclude(provider: Provider, pipeline: Pipeline, outcome: Outcome, allTestsRun: boolean): Promise<void> {
  const { ctx, options } = provider
  const { root } = ctx.config
  const fail = (message: string): void => {
    process.exitCode = 1
    ctx.logger.error(message)
  }

  if (!outcome.files.size && allTestsRun) await warnOfEmptyInclude(provider, pipeline)
  const coverageMap = toCoverageMap(outcome.files)
  if (provider.hasTerminalReporter(options.reporter)) ctx.logger.log(colors.blue(' % ') + colors.dim('Coverage report from ') + colors.yellow('istanbul'))
  const { reportsDirectory: directory, skipFull, watermarks } = options
  await writeReports(coverageMap, options.reporter as ReporterEntry[], { root, directory, skipFull, watermarks })

  const isComplete = !outcome.uncompiled.length
  if (options.thresholds) await applyThresholds(provider, coverageMap, allTestsRun && isComplete, pipeline.compiler.parse)
  if (!isComplete && hasLimits(options.thresholds)) fail(unknownTotalMessage(root, outcome.uncompiled))
  printTimings()
}

async function warnOfEmptyInclude({ ctx, options }: Provider, { selection, warnings }: Pipeline): Promise<void> {
  if (!options.include || options.changed || ctx.config.changed || (await selection.listAll()).length) return
  warnings.add({
    id: 'include-matches-nothing',
    message: `coverage.include ${JSON.stringify(options.include)} matches no file that coverage.exclude leaves. Patterns are relative to ${ctx.config.root}.`,
  })
}
