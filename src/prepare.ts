import type { Base } from './host/base-provider'
import { projectFiles } from './host/run-state'
import { expandInput } from './merge/find-inputs'
import type { Pipeline } from './pipeline'
import { isCustomReporter, writesFiles, type ReporterEntry } from './report/reporter-names'
import { assertWritable, cleanReportsDirectory } from './report/reports-directory'

/** What happens before tests run. */
export async function prepareRun({ ctx, options }: Base, { selection, settings, warnings }: Pipeline, removeReports: boolean): Promise<void> {
  const { root } = ctx.config
  const reporters = options.reporter as ReporterEntry[]
  warnings.reset()
  if (removeReports) {
    await cleanReportsDirectory(options.reportsDirectory, async () => ({
      root,
      known: [...(await projectFiles(ctx)), ...settings.mergeWith.flatMap(pattern => expandInput(pattern, root))],
      include: options.include,
      includes: selection.includes,
      hasCustomReporter: reporters.some(([name]) => isCustomReporter(name)),
    }))
  }
  if (reporters.some(writesFiles)) assertWritable(options.reportsDirectory)
}
