import { relativePath } from '../../platform/support/files'
import { listed } from '../../platform/support/text'
import { reportedResults } from '../../record/model/file-result'
import { filesWithGap, whyPartial, type Run } from '../../record/model/run'

/** Says why a run may lack hits through no fault of the change. Such a run is neither compared nor stored. */
export function whyIncomplete(run: Run): string | undefined {
  const { root, shard, testsEnd, isNarrowed, files, gaps } = run
  const partial = whyPartial(run)
  if (shard) return 'This is one shard. The run that merges the shards with --merge-reports is compared.'
  if (testsEnd.failedFiles.length || testsEnd.unhandledErrors)
    return 'Tests failed, so some code may not have been reached.'
  if (partial) return `The run is partial, as ${partial}.`
  if (!testsEnd.hasPassed) return 'The run did not end well, so some code may not have been reached.'
  if (isNarrowed) return 'The run is partial, as only changed files were measured.'
  if (!reportedResults(files).length) return 'No file was measured.'
  if (gaps.some(({ kind }) => kind === 'merged-data')) return 'The data of coverage.istanbul.mergeWith is missing.'
  const changed = filesWithGap(run, 'changed').map(file => relativePath(root, file))
  return changed.length ? `The tests ran another text of ${listed(changed)}.` : undefined
}
