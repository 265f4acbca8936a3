import { UserError } from '../support/errors'
import { isInside, realPath } from '../support/files'

/** Refuses a real path that a feature keeps between runs, if cleaning the reports would remove it. */
export function assertSurvivesCleaning(
  path: string,
  feature: string,
  { clean, reportsDirectory }: { clean: boolean; reportsDirectory: string },
): void {
  if (!clean || !isInside(realPath(reportsDirectory), path)) return
  throw new UserError(
    `coverage.istanbul.${feature}.dir is inside coverage.reportsDirectory, which each run cleans. ` +
      'Choose another directory.',
  )
}
