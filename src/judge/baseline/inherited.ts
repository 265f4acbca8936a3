// When the baseline is older than the merge base, the base branch may have lost code by itself since.
import type { FileEdit } from '../../platform/git/edited-files'
import { getOrCreate } from '../../platform/support/collections'
import type { FollowedItem } from './follow/follow-items'
import type { Influence } from './influence'
import type { FormerTest } from './losses'

/** The edits since an older baseline. */
export interface EditsSince {
  /** Those of the base branch, up to the merge base. A shallow clone that lacks the baseline's commit has none. */
  ofBase: Map<string, FileEdit> | undefined
  ofChange: Map<string, FileEdit>
}

/**
 * Returns a function that tells whether the base branch can have lost an item, and the change cannot. `formerTests` are
 * all tests of the baseline, and `testsOf` gives those that ran an item.
 */
export function inheritedLossFinder(
  { ofBase, ofChange }: EditsSince,
  influence: Influence,
  formerTests: FormerTest[],
  testsOf: (item: FollowedItem) => FormerTest[],
): (item: FollowedItem) => boolean {
  if (ofBase && ![...ofBase.keys()].some(file => influence.matters(file))) return () => false
  // A new file takes nothing away, unless an edited file uses it.
  const edited = [...ofChange].flatMap(([file, { isNew }]) => (isNew ? [] : file))

  const skipped = new Map<string, number>()
  for (const { file, state } of formerTests) skipped.set(file, (skipped.get(file) ?? 0) + Number(state === 'skipped'))
  // Skipping a test edits one line. With any further line, a test file may have come to run other code.
  const grown = [...(ofBase ?? [])].flatMap(([file, { addedLines }]) =>
    influence.isTestFile(file) && !(addedLines <= (skipped.get(file) ?? 0)) ? file : [],
  )
  const wasDropped = ({ file, state }: FormerTest): boolean =>
    state !== 'runs' && !!ofBase?.has(file) && !ofChange.has(file)
  // A test that the base branch added and the change deletes is in neither run.
  const unknown = edited.filter(file => ofBase?.get(file)?.isNew && influence.matters(file) && !influence.isKnown(file))

  const answers = new Map<string, boolean>()
  return item => {
    const tests = testsOf(item)
    const atMergeBase = [
      ...new Set([...tests.filter(test => !wasDropped(test)).map(({ file }) => file), ...grown, ...unknown]),
    ]
    return getOrCreate(answers, JSON.stringify([item.from.name, item.to.name, !tests.length, atMergeBase]), () => {
      return !influence.reaches(edited, item, tests.length ? new Set(atMergeBase) : undefined)
    })
  }
}
