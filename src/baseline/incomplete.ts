import type { BaseProvider } from '../host/base-provider'
import { hasFailedTests } from '../host/test-results'
import { reportedResults } from '../model/file-result'
import type { RunFacts } from '../model/run-facts'
import { relativePath } from '../support/files'

export interface EndedRun extends RunFacts {
  /** The data of `mergeWith` could not be added. */
  lacksMergedData: boolean
}

/** Says why a run may lack hits through no fault of the change. Such a run is neither compared nor stored. */
export function whyIncomplete(
  { ctx, changedFiles }: BaseProvider,
  { root, outcome, wasEdited, lacksMergedData }: EndedRun,
  wasCutShort: boolean,
): string | undefined {
  if (ctx.config.shard) return 'This is one shard. The run that merges the shards with --merge-reports is compared.'
  if (hasFailedTests(ctx)) return 'Tests failed, so some code may not have been reached.'
  if (outcome.partial) return `The run is partial, as ${outcome.partial}.`
  if (wasCutShort) return 'The run did not end well, so some code may not have been reached.'
  if (ctx.config.changed || changedFiles) return 'The run is partial, as only changed files were measured.'
  if (!reportedResults(outcome.files).length) return 'No file was measured.'
  if (lacksMergedData) return 'The data of coverage.istanbul.mergeWith is missing.'
  if (outcome.hasStaleShards) return 'A shard ran another version of the sources.'
  const edited = [...outcome.files.keys()].find(wasEdited)
  return edited && `${relativePath(root, edited)} was saved while the tests ran.`
}
