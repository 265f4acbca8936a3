import type { LoadSlots } from '../instrument/emit'
import type { Import } from '../syntax/imports'

/** A function's parameters and body, or a module's code outside all functions. Functions inside it are other units. */
export interface OutlineUnit {
  /** Of its syntax tree, of which of its items have counters, and of the definitions that it names. */
  hash: string
  /** Its index in the outline. The module's own unit is first, and has none. */
  parent?: number
  /** Tells it from its siblings, if its place among them makes no difference. The others pair up in order. */
  name?: string
  /** In the source. */
  line?: number
  /** Those of its items, in order. Equal hashes give lists that correspond. */
  slots: number[]
}

/** A compiled module, split so that an edit changes as few parts as it can. */
export interface Outline {
  /** Each comes after its parent. */
  units: OutlineUnit[]
  imports: Import[]
  /** The names of its exported definitions, in the order that its namespace object has them. */
  exportOrder: string
  /** The name and slot of each constant that is a definition, in order. Without a counter it is -1. */
  constants: [name: string, slot: number][]
  loads?: LoadSlots
}

export type CarriedCounts =
  /** By slot of the later module, the slot of the earlier one that counted the same. Any other has no hits. */
  | { origins: number[] }
  /** Code that ran has changed, in this unit. */
  | { changed: OutlineUnit }

/**
 * Follows counts into a later version of their module. A function can be entered only once the code around it has
 * run, and if that is unchanged, its functions are the same ones.
 */
export function carryOver(before: Outline, after: Outline, counts: number[]): CarriedCounts {
  const topLevel = { changed: after.units[0]! }
  const [siblingsBefore, siblingsAfter] = [childrenIn(before), childrenIn(after)]
  const origins: number[] = []
  const pending: [number, number | undefined][] = [[0, 0]]
  let followed = 0
  for (const [from, to] of pending) {
    const unit = before.units[from]!
    const partner = to === undefined ? undefined : after.units[to]
    if (unit.hash !== partner?.hash) return { changed: partner ?? unit }
    unit.slots.forEach((slot, index) => (origins[partner.slots[index]!] = slot))
    followed += Number(hasRun(unit, counts))
    for (const [key, child] of siblingsBefore[from] ?? [])
      if (hasRun(before.units[child]!, counts)) pending.push([child, siblingsAfter[to!]?.get(key)])
  }
  // Hits in a function whose surroundings have none would be lost.
  if (followed !== before.units.filter(unit => hasRun(unit, counts)).length) return topLevel
  return carryConstants(before, after, counts, origins) ? { origins } : topLevel
}

/** A constant is defined once for each time that the top level ran to its end, also if it is new or has moved. */
function carryConstants(before: Outline, after: Outline, counts: number[], origins: number[]): boolean {
  if (!before.loads || !after.loads) return before.loads === after.loads
  const [started, finished] = before.loads
  origins[after.loads[0]] = started
  origins[after.loads[1]] = finished
  const hasFinished = counts[started] === counts[finished]
  const orderOf = ({ constants }: Outline): string => constants.map(([name, slot]) => [name, slot < 0]).join()
  if (!hasFinished && orderOf(before) !== orderOf(after)) return false
  after.constants.forEach(([, slot], index) => {
    if (slot >= 0) origins[slot] = hasFinished ? finished : before.constants[index]![1]
  })
  return true
}

/** Whether two outlines are of the same code, wherever it stands in its file. */
export function haveOneShape(one: Outline, other: Outline): boolean {
  const shapeOf = ({ units, constants }: Outline): string => [...units.map(({ hash }) => hash), ...constants].join()
  return shapeOf(one) === shapeOf(other)
}

const hasRun = ({ slots }: OutlineUnit, counts: number[]): boolean => slots.some(slot => counts[slot]! > 0)

/** By a unit's index, the indexes of its children by their names, or else by their order. */
type Children = Map<string | number, number>[]

const children = new WeakMap<Outline, Children>()

function childrenIn(outline: Outline): Children {
  if (!children.has(outline)) {
    const lists: Children = []
    const unnamed: number[] = []
    outline.units.forEach(({ parent, name }, index) => {
      if (parent === undefined) return
      const siblings = (lists[parent] ??= new Map())
      siblings.set(name ?? (unnamed[parent] = (unnamed[parent] ?? 0) + 1), index)
    })
    children.set(outline, lists)
  }
  return children.get(outline)!
}
