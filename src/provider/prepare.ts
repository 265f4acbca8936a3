import { resolve } from 'node:path'
import type { Vitest } from 'vitest/node'
import { expandInput } from '../measure/merge/find-inputs'
import { cleanReportsDirectory } from '../output/directory/clean'
import { assertWritable } from '../output/directory/disk-faults'
import { removeChecks } from '../output/reports/checks-file'
import { endangeredInput } from '../output/reports/protect-inputs'
import { saveReport } from '../output/reports/report-files'
import { isCustomReporter, writesFiles, type ReporterEntry } from '../output/reports/reporter-names'
import { forgetLastRun } from '../output/show/last-run'
import { quietly, UserError } from '../platform/support/errors'
import { relativePath } from '../platform/support/files'
import type { BaseProvider } from '../platform/vitest/base-provider'
import { projectFiles } from '../platform/vitest/project-config'
import type { Pipeline } from './pipeline'
import { recordFilesOf } from './run-output'

/** A run that ends before its verdict must not leave that of an earlier one. */
export function forgetVerdict({ config: { root, coverage } }: Vitest): void {
  forgetLastRun(root)
  quietly(() => removeChecks(resolve(root, coverage.reportsDirectory)))
}

/** Cleans and checks the reports directory before the tests run. */
export async function prepareRun(
  { ctx, options }: BaseProvider,
  { selection, settings, warnings }: Pipeline,
  { removeReports = false, isCheck = false },
): Promise<void> {
  const { root } = ctx.config
  const reporters = options.reporter as ReporterEntry[]
  // The inputs of `mergeWith` that exist now must survive the cleaning. They are listed again after the run, which may
  // write more.
  const inputs = settings.mergeWith.flatMap(pattern => expandInput(pattern, root))
  warnings.reset()
  if (removeReports) {
    await cleanReportsDirectory(options.reportsDirectory, async () => ({
      root,
      known: [...(await projectFiles(ctx)), ...inputs],
      include: options.include,
      includes: selection.includes,
      hasCustomReporter: reporters.some(([name]) => isCustomReporter(name)),
    }))
  }
  for (const path of isCheck ? [] : recordFilesOf(options)) saveReport(options.reportsDirectory, path, undefined)
  const victim = endangeredInput(inputs, options.reportsDirectory, reporters)
  if (victim)
    throw new UserError(
      `The reports could overwrite ${relativePath(root, victim)}, which coverage.istanbul.mergeWith names. ` +
        'Keep it outside coverage.reportsDirectory.',
    )
  if (reporters.some(writesFiles) || settings.patch || settings.baseline) assertWritable(options.reportsDirectory)
}
