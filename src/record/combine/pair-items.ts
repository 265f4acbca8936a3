import { getOrCreate } from '../../platform/support/collections'
import { columnOf, lineOf, type PositionSpan } from '../../syntax/parsing/position'

/** A statement, function or branch, in positions. Only items of one kind can be the same. */
export interface PlacedItem extends PositionSpan {
  kind: string
}

/** How many columns apart two tools may put the start of the same item, when nothing else decides the pair. */
const COLUMN_TOLERANCE = 2

/**
 * For each of `others`, the index of the same item in `base`, or -1. Tools and transforms disagree on columns,
 * so it goes from exact matches to looser ones. Pairs are one to one: an item never takes the hits of one around it.
 */
export function pairItems(base: PlacedItem[], others: PlacedItem[]): number[] {
  const pairs = others.map(() => -1)
  const taken = new Set<number>()

  function pass(
    keyOf: (item: PlacedItem) => string,
    choose: (left: number[], right: number[]) => [number, number][],
  ): void {
    if (taken.size === Math.min(base.length, others.length)) return
    const groups = new Map<string, [number[], number[]]>()
    const groupOf = (item: PlacedItem) =>
      getOrCreate(groups, `${item.kind} ${keyOf(item)}`, (): [number[], number[]] => [[], []])
    base.forEach((item, index) => taken.has(index) || groupOf(item)[0].push(index))
    others.forEach((item, index) => pairs[index]! >= 0 || groupOf(item)[1].push(index))
    for (const [left, right] of groups.values()) {
      if (!left.length || !right.length) continue
      for (const [one, other] of choose(left.sort(inOrder(base)), right.sort(inOrder(others)))) {
        taken.add(one)
        pairs[other] = one
      }
    }
  }

  const zip = (left: number[], right: number[]) =>
    left.slice(0, right.length).map((one, index): [number, number] => [one, right[index]!])
  const overlap = ([one, other]: [number, number]): boolean =>
    base[one]!.start <= others[other]!.end && others[other]!.start <= base[one]!.end
  const inStep = (left: number[], right: number[]) =>
    left.length === right.length && zip(left, right).every(overlap) ? zip(left, right) : []

  function nearest(left: number[], right: number[]): [number, number][] {
    const isNear = (one: number, other: number): boolean =>
      Math.abs(columnOf(base[one]!.start) - columnOf(others[other]!.start)) <= COLUMN_TOLERANCE
    return left.flatMap((one): [number, number][] => {
      const near = right.filter(other => isNear(one, other))
      return near.length === 1 && left.filter(rival => isNear(rival, near[0]!)).length === 1 ? [[one, near[0]!]] : []
    })
  }

  pass(item => `${item.start} ${item.end}`, zip)
  pass(item => `${item.start} ${lineOf(item.end)}`, inStep)
  pass(item => `${item.start}`, inStep)
  pass(item => `${lineOf(item.start)} ${lineOf(item.end)}`, inStep)
  pass(item => `${lineOf(item.start)}`, inStep)
  pass(item => `${lineOf(item.start)}`, nearest)
  pass(item => `${lineOf(item.end)}`, inStep)
  return pairs
}

const inOrder =
  (items: PlacedItem[]) =>
  (a: number, b: number): number =>
    items[a]!.start - items[b]!.start || items[b]!.end - items[a]!.end
