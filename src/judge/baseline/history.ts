// An item's history has one character for each stored run in which the item had its present text, oldest first.
// `1` means that it ran, `0` that it did not, and `?` that two runs of the same files disagreed.

/** A history forgets all but this many runs, so that code which has become steady is judged again. */
const LENGTH = 20

/** Whether the item has both come and gone, with no edit to explain that. */
export const isUnsteady = (history = ''): boolean => /\?|01+0|10+1/.test(history)

interface HistoryStep {
  history: string | undefined
  ranBefore: boolean
  ranNow: boolean
}

/**
 * Adds a run to a history. Returns undefined once all the runs in it agree. `isExplained` says that other tests ran, or
 * that an edit can be why the item came or went. That is no sign of chance.
 */
export function nextHistory(
  { history, ranBefore, ranNow }: HistoryStep,
  hasSameFiles: boolean,
  isExplained: () => boolean,
): string | undefined {
  if (hasSameFiles && ranBefore === ranNow) return history
  if (ranBefore !== ranNow && isExplained()) return isUnsteady(history) ? history : undefined
  const next = `${history ?? Number(ranBefore)}${hasSameFiles ? '?' : Number(ranNow)}`.slice(-LENGTH)
  return /^(0+|1+)$/.test(next) ? undefined : next
}
