import { groupBy } from '../../platform/support/collections'
import { matcherOf } from '../../platform/support/globs'
import type { TestFileStates } from '../../platform/vitest/test-results'
import { testsOfItem } from '../../record/model/file-result'
import type { FollowedItem } from './follow/follow-items'
import type { FollowedRun, PresentRun } from './follow/follow-run'
import type { Baseline, Histories, Measured } from './format'
import { formerTestsIn } from './former-tests'
import { isUnsteady, nextHistory } from './history'
import { Influence } from './influence'
import { inheritedLossFinder, newerThanBaseline, type EditsSince } from './inherited'
import { hasLeftReport, listLosses } from './list-losses'
import { countLines, type Compared, type Loss } from './losses'
import type { BaselineSettings } from './options'
import { compareTotals } from './totals'

/** A baseline, and what has become of its items. */
export interface FollowedBaseline extends FollowedRun {
  baseline: Baseline
  /** The present run had exactly the baseline's files, so no edit can explain a difference. */
  hasSameFiles: boolean
}

type Findings = Omit<Compared, 'commit' | 'distance' | 'base' | 'origin' | 'mergeBase' | 'doubt'>

const historyOf = ({ histories }: Baseline, { from, earlierKey }: FollowedItem): string | undefined =>
  histories[from.name]?.[earlierKey]

/** `edits` are absent when every difference from the baseline is the change's. */
export function compare(
  followed: FollowedBaseline,
  run: PresentRun,
  presentTests: () => TestFileStates[],
  edits: EditsSince | undefined,
  { maxLost, ignore }: BaselineSettings,
): Findings {
  const { baseline, hasSameFiles, items, renamed, unfollowed, notInBaseline, tooLarge } = followed
  const stopped = items.filter(({ ranBefore, ranNow }) => ranBefore && !ranNow)
  const hasTests = baseline.tests.length > 0 && stopped.length > 0
  const formerTests = hasTests ? formerTestsIn(baseline.tests, presentTests(), run.root, renamed) : undefined
  const testsOf = ({ from, earlierKey }: FollowedItem) => formerTests?.([...testsOfItem(from.result, earlierKey)]) ?? []
  const influence = new Influence(baseline, run.measured, followed.reformatted)
  const otherTests = influence.filesWithOtherTests

  function isByChance(item: FollowedItem): boolean {
    if (hasSameFiles && !influence.reaches(otherTests, item, influence.testFilesOf(item))) return true
    if (!isUnsteady(historyOf(baseline, item))) return false
    const tests = testsOf(item)
    return !tests.length || tests.some(({ state }) => state === 'runs')
  }
  const isInherited =
    edits && inheritedLossFinder(edits, influence, formerTests?.([...baseline.tests.keys()]) ?? [], testsOf)
  const groups = groupBy(stopped, item =>
    !item.uncounted && isByChance(item) ? 'unsteady' : isInherited?.(item) ? 'inherited' : 'own',
  )
  const listOf = (group: 'unsteady' | 'inherited' | 'own'): Loss[] =>
    listLosses(groups.get(group) ?? [], { isSelected: run.selection.measures, formerTests })
  const [own, unsteady, inherited] = [listOf('own'), listOf('unsteady'), listOf('inherited')]

  const isIgnored = matcherOf(ignore)
  const isCounted = (loss: Loss): boolean => !hasLeftReport(loss) && !isIgnored(loss.file)
  const lost = own.filter(isCounted)
  const blamed = new Set([...lost.map(({ file }) => file), ...(edits?.ofChange.keys() ?? [])])
  const ignored = Object.keys({ ...baseline.files, ...run.measured.files }).filter(name => isIgnored(name))
  const excused = {
    files: [...editsOfBase(edits, followed, run).filter(file => !blamed.has(file)), ...ignored],
    items: [...(groups.get('unsteady') ?? []), ...(groups.get('inherited') ?? [])],
  }
  return {
    ...compareTotals(baseline, followed, run, excused),
    maxLost,
    lostLines: countLines(lost),
    lost,
    inherited: inherited.filter(isCounted),
    unsteady: unsteady.filter(isCounted),
    leftReport: [...own, ...inherited].filter(hasLeftReport),
    ignoredLines: countLines(own.filter(loss => !hasLeftReport(loss))) - countLines(lost),
    unfollowed,
    notInBaseline,
    tooLarge,
    newOnBase: edits ? newerThanBaseline(edits, influence, run.measured) : [],
  }
}

/** The files that the base branch has changed since the baseline. Without its history, their hashes tell. */
function editsOfBase(
  edits: EditsSince | undefined,
  { baseline, added }: FollowedBaseline,
  { measured }: PresentRun,
): string[] {
  if (!edits || edits.ofBase) return [...(edits?.ofBase?.keys() ?? [])]
  const names = Object.keys({ ...baseline.files, ...measured.files })
  return names.filter(name => baseline.files[name]?.hash !== measured.files[name]?.hash && !added.includes(name))
}

/** Returns the histories that this run is stored with. `edited` are the files that differ from the baseline's. */
export function nextHistories(followed: FollowedBaseline, present: Measured, edited: string[] | undefined): Histories {
  const { baseline, hasSameFiles, items } = followed
  const influence = new Influence(baseline, present, followed.reformatted)
  const causes = edited && [...edited, ...influence.filesWithOtherTests]
  const histories: Histories = {}
  for (const item of items) {
    const isExplained = (): boolean => !causes || influence.reaches(causes, item, influence.testFilesOf(item))
    const history = nextHistory({ ...item, history: historyOf(baseline, item) }, hasSameFiles, isExplained)
    if (history && item.key !== undefined) (histories[item.to.name] ??= {})[item.key] = history
  }
  return histories
}
