import { matcherOf } from '../../platform/support/globs'
import type { TestFileStates } from '../../platform/vitest/test-results'
import { KINDS } from '../../record/model/figures'
import type { FollowedItem } from './follow/follow-items'
import type { FollowedRun, PresentRun } from './follow/follow-run'
import type { Baseline, Histories } from './format'
import { formerTestsIn } from './former-tests'
import { isUnsteady, nextHistory } from './history'
import { hasLeftReport, listLosses } from './list-losses'
import { countLines, type Compared } from './losses'
import type { BaselineSettings } from './options'

/** A baseline, and what has become of its items. */
export interface FollowedBaseline extends FollowedRun {
  baseline: Baseline
  /** The present run had exactly the baseline's files, so no edit can explain a difference. */
  hasSameFiles: boolean
}

type Findings = Omit<Compared, 'commit' | 'distance' | 'base' | 'mergeBase'>

const historyOf = ({ histories }: Baseline, { from, earlierKey }: FollowedItem): string | undefined =>
  histories[from.name]?.[earlierKey]

export function compare(
  { baseline, hasSameFiles, items, renamed, unfollowed, notInBaseline }: FollowedBaseline,
  { root, measured, selection }: PresentRun,
  presentTests: () => TestFileStates[],
  { maxLost, ignore }: BaselineSettings,
): Findings {
  const stopped = items.filter(({ ranBefore, ranNow }) => ranBefore && !ranNow)
  const hasTests = baseline.tests.length > 0 && stopped.length > 0
  const sources = {
    isSelected: selection.measures,
    formerTests: hasTests ? formerTestsIn(baseline.tests, presentTests(), root, renamed) : undefined,
  }
  const isExcused = (item: FollowedItem): boolean =>
    !item.uncounted && (hasSameFiles || isUnsteady(historyOf(baseline, item)))
  const steady = listLosses(
    stopped.filter(item => !isExcused(item)),
    sources,
  )
  const unsteady = listLosses(stopped.filter(isExcused), sources)

  const isIgnored = matcherOf(ignore)
  const all = steady.filter(loss => !hasLeftReport(loss))
  const lost = all.filter(({ file }) => !isIgnored(file))
  const totals = KINDS.map(kind => [kind, { before: baseline.totals[kind], now: measured.totals[kind] }])
  return {
    totals: Object.fromEntries(totals) as Compared['totals'],
    maxLost,
    lostLines: countLines(lost),
    lost,
    unsteady: unsteady.filter(({ file }) => !isIgnored(file)),
    leftReport: steady.filter(hasLeftReport),
    ignoredLines: countLines(all) - countLines(lost),
    unfollowed,
    notInBaseline,
  }
}

/** Returns the histories that the present run is stored with. */
export function nextHistories({ baseline, hasSameFiles, items }: FollowedBaseline): Histories {
  const histories: Histories = {}
  for (const item of items) {
    const history = nextHistory({ ...item, history: historyOf(baseline, item) }, hasSameFiles)
    if (history && item.key !== undefined) (histories[item.to.name] ??= {})[item.key] = history
  }
  return histories
}
