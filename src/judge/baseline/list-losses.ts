// Groups the items that no longer run into losses, each with its reason.
import { missesOf, type Miss } from '../../lines/what-ran/misses'
import { excerptAt } from '../../lines/what-ran/quote'
import { groupBy } from '../../platform/support/collections'
import { testsOfItem } from '../../record/model/file-result'
import { readHints } from '../../syntax/hints/hints'
import { columnOf, lastAtMost } from '../../syntax/parsing/position'
import type { FileVersion, AuthoredItem } from './follow/file-version'
import type { FollowedItem } from './follow/follow-items'
import type { FormerTest, Loss } from './losses'

type Cause = Pick<Loss, 'reason' | 'description'>

const EXCLUDED: Cause = {
  reason: 'exclude',
  description: 'coverage.include or coverage.exclude now leaves the file out',
}
const HINTED: Cause = { reason: 'hint', description: 'an ignore hint now leaves it out' }
const WITHOUT_COUNTER: Cause = { reason: 'no-counter', description: 'the compiled code has no counter there now' }
const NEVER_RAN: Cause = { reason: 'statement', description: 'it never ran' }

export const hasLeftReport = ({ reason }: Cause): boolean =>
  [EXCLUDED, HINTED, WITHOUT_COUNTER].some(cause => cause.reason === reason)

export interface LossSources {
  isSelected: (path: string) => boolean
  /** Describes tests by their indexes in the baseline. It is absent if the baseline has no tests. */
  formerTests: ((indexes: number[]) => FormerTest[]) | undefined
}

export function listLosses(followed: FollowedItem[], sources: LossSources): Loss[] {
  const byFile = [...groupBy(followed, ({ to }) => to)].sort(([a], [b]) => (a.name < b.name ? -1 : 1))
  return byFile.flatMap(([file, inFile]) => {
    const placed = inFile.flatMap(link => {
      const item = link.uncounted ?? file.items.get(link.key!)
      return item ? [{ ...link, item }] : []
    })
    const causeOf = causeFinder(file, sources)
    const sorted = placed.sort((a, b) => a.item.head - b.item.head)
    return Array.from(
      groupBy(sorted, ({ item, uncounted }) => causeOf(item, !uncounted)),
      ([cause, links]): Loss => {
        const { text, lines } = file.original
        const items = links.map(({ item: { kind, head } }) => {
          return { kind, line: lines.lineAt(head), column: columnOf(lines.positionAt(head)) }
        })
        const { line, column } = items[0]!
        const tests = links.flatMap(({ from, earlierKey }) => testsOfItem(from.result, earlierKey))
        return {
          file: file.name,
          lines: [...new Set(items.map(item => item.line))],
          reason: cause.reason,
          description: cause.description,
          excerpt: excerptAt(text.slice(lines.offsetAt(line, 0), lines.endOf(line)), column),
          items,
          tests: hasLeftReport(cause) ? undefined : sources.formerTests?.([...new Set(tests)]),
        }
      },
    )
  })
}

/** Returns a function that says why an item of a file does not count as run. One cause is always the same object. */
function causeFinder(
  file: FileVersion,
  { isSelected }: LossSources,
): (item: AuthoredItem, isCounted: boolean) => Cause {
  const { result, original, code, reading } = file
  const isExcluded = !file.items.size && !isSelected(result.data.path)
  const hints = readHints(original, reading.v8Hints)
  const isHinted = ({ start, arm }: AuthoredItem): boolean =>
    code.isIgnoredIn({ start, end: start + 1 }) ||
    (!!arm && hints.leavesOutArm(original.lines.positionAt(arm.branchStart), arm.index))
  const missAround = missFinder(missesOf(code))
  return (item, isCounted) => {
    if (isCounted) return missAround(item) ?? NEVER_RAN
    if (isExcluded) return EXCLUDED
    if (isHinted(item)) return HINTED
    const miss = missAround(item)
    return miss && miss.reason !== 'unmeasured' ? miss : WITHOUT_COUNTER
  }
}

function missFinder(misses: Miss[]): (item: AuthoredItem) => Miss | undefined {
  const pieces = misses.flatMap(miss => miss.pieces.map(piece => ({ ...piece, miss })))
  const withCode = pieces.filter(({ start, end }) => start < end).sort((a, b) => a.start - b.start)
  const starts = withCode.map(({ start }) => start)
  const around = (offset: number): Miss | undefined => {
    const piece = withCode[lastAtMost(starts, offset)]
    return piece && offset < piece.end ? piece.miss : undefined
  }
  const ofArms = new Map(misses.flatMap(miss => miss.armHeads.map(head => [head, miss])))
  const withoutCode = new Map(misses.filter(({ start, end }) => start === end).map(miss => [miss.start, miss]))
  return ({ head, start, kind, role }) => {
    const ofArm = kind === 'arm' && role !== 'missing else' ? ofArms.get(head) : undefined
    return around(head) ?? ofArm ?? withoutCode.get(head) ?? around(start)
  }
}
