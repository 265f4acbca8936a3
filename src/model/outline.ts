/** A function's body, or a module's code outside all bodies. The bodies inside it are units of their own. */
export interface Unit {
  /** Of its syntax tree, and of which of its items have counters. */
  hash: string
  /** Its index in the outline. The module's own unit is first, and has none. */
  parent?: number
  /** In the source. */
  line?: number
  /** Those of its items, in order. Equal hashes give lists that correspond. */
  slots: number[]
}

/** A compiled module, split so that an edit changes as few parts as it can. Each unit comes after its parent. */
export type Outline = Unit[]

export type Carried =
  /** By slot of the earlier module, the slot that counts the same now. It has all that had hits. */
  | { slots: number[] }
  /** Code that ran has changed, in this unit of the later module. */
  | { changed: Unit }

/**
 * Follows counts into a later version of their module. A function can be entered only once the code around it has
 * run, and if that is unchanged, its functions are the same ones in the same order.
 */
export function carryOver(before: Outline, after: Outline, counts: number[]): Carried {
  const [siblingsBefore, siblingsAfter] = [childrenIn(before), childrenIn(after)]
  const slots: number[] = []
  const pending: [number, number][] = [[0, 0]]
  let followed = 0
  for (const [from, to] of pending) {
    const [unit, partner] = [before[from]!, after[to]!]
    if (unit.hash !== partner.hash) return { changed: partner }
    unit.slots.forEach((slot, index) => (slots[slot] = partner.slots[index]!))
    followed += Number(hasRun(unit, counts))
    siblingsBefore[from]?.forEach((child, index) => {
      if (hasRun(before[child]!, counts)) pending.push([child, siblingsAfter[to]![index]!])
    })
  }
  // Hits in a function whose surroundings have none would be lost.
  return followed === before.filter(unit => hasRun(unit, counts)).length ? { slots } : { changed: after[0]! }
}

const hasRun = ({ slots }: Unit, counts: number[]): boolean => slots.some(slot => counts[slot]! > 0)

const children = new WeakMap<Outline, number[][]>()

function childrenIn(outline: Outline): number[][] {
  if (!children.has(outline)) {
    const lists: number[][] = []
    outline.forEach(({ parent }, index) => parent === undefined || (lists[parent] ??= []).push(index))
    children.set(outline, lists)
  }
  return children.get(outline)!
}
