// The checks that need no limit: whether the tests passed, and whether the results lack anything.
import { relativePath } from '../../platform/support/files'
import { listed, plural } from '../../platform/support/text'
import type { Check } from '../../record/model/check'
import { filesWithGap, type Run } from '../../record/model/run'
import { finding, inFiles, rulingOn } from './gate'

export const TESTS = 'tests'

export function judgeTests({ root, testsEnd: { hasPassed, failedFiles, unhandledErrors } }: Run): Check {
  const names = failedFiles.map(file => relativePath(root, file))
  const failures = [
    names.length && finding(`Tests failed in ${listed(names)}`, inFiles(names)),
    unhandledErrors && finding(`The tests ended with ${plural(unhandledErrors, 'unhandled error')}`),
  ].filter(failure => typeof failure === 'object')
  if (!hasPassed && !failures.length)
    failures.push(finding('Vitest failed the run, as it does when it finds no test file or is cancelled'))
  return { name: TESTS, title: 'Tests', ...rulingOn({ failures, remedy: "Vitest's own output has the cause." }) }
}

interface Stakes {
  hasThresholds: boolean
  hasGate: boolean
}

/** A gap fails the run only where a gate rests on the figures. Without a gate or a gap there is no check. */
export function judgeFiles(run: Run, { hasThresholds, hasGate }: Stakes): Check[] {
  const [uncompiled, changed, inexact] = (['does-not-compile', 'changed', 'inexact'] as const).map(kind =>
    filesWithGap(run, kind).map(file => relativePath(run.root, file)),
  ) as [string[], string[], string[]]
  const unknown =
    `${hasThresholds ? 'Coverage thresholds cannot be judged: the' : 'The'} total is unknown, because ` +
    `${uncompiled.join(', ')} did not compile to code that can be measured. Fix or exclude that.`
  const other =
    `The tests ran another text of ${listed(changed)} than is on disk, so those hits are left out. ` +
    'Run the tests again, and rebuild first if they load a build. If a test writes to that source, exclude it.'
  const ofUncompiled = uncompiled.length ? [finding(unknown, inFiles(uncompiled))] : []
  const ofChanged = changed.length ? [finding(other, inFiles(changed))] : []
  const wrong = `The figures of ${listed(inexact)} may be wrong. A warning has the cause and the remedy.`
  const doubts = [...ofUncompiled, ...ofChanged, ...(inexact.length ? [finding(wrong, inFiles(inexact))] : [])]
  const failures = [...(hasThresholds ? ofUncompiled : []), ...(hasGate ? ofChanged : [])]
  return hasGate || doubts.length
    ? [{ name: 'files', title: 'Files in the totals', ...rulingOn({ failures, doubts }) }]
    : []
}

export function judgeMergedData({ gaps, merged }: Run): Check[] {
  const failures = gaps.flatMap(gap => (gap.kind === 'merged-data' ? [finding(gap.error)] : []))
  return failures.length || merged.length
    ? [{ name: 'merged-data', title: 'Merged data', ...rulingOn({ failures }) }]
    : []
}
