import { listed, plural, printable } from '../support/text'
import { isCompared, type Losses } from './losses'
import type { BaselineSettings } from './options'

export function baselineFailures(losses: Losses, { maxLost = Infinity, required }: BaselineSettings): string[] {
  const unmet = (reason: string): string[] =>
    required ? [`coverage.istanbul.baseline.required is set, but ${printable(reason)}`] : []
  if (!isCompared(losses)) return unmet(`the run was not compared with a baseline. ${losses.notCompared}`)
  const { lostLines, unfollowed } = losses
  return [
    ...(lostLines > maxLost ? [`Coverage was lost on ${plural(lostLines, 'line')}, and maxLost is ${maxLost}`] : []),
    ...(unfollowed.length ? unmet(`${listed(unfollowed)} could not be compared. Fetch the baseline's commit.`) : []),
  ]
}
