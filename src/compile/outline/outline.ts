import type { Import } from '../../syntax/parsing/imports'
import type { LoadSlots } from '../instrument/emit'

/**
 * A piece of a module that is compared as a whole: one function, or the top level. A function inside it is a unit of
 * its own.
 */
export interface OutlineUnit {
  /** A hash of the unit's syntax tree, of which of its items have counters, and of the definitions that it mentions. */
  hash: string
  /** The index of the unit around this one. The top level is unit 0, and has no parent. */
  parent?: number
  /**
   * Set for a definition, which is matched with the next version by name and may move. Other units are matched by their
   * order.
   */
  name?: string
  /** The line of the source where the unit starts, for messages. */
  line?: number
  /** The slots of the unit's items, in order. Two units with equal hashes have lists that correspond entry by entry. */
  slots: number[]
}

/** A fingerprint of a compiled module, split into units so that an edit changes as few of them as possible. */
export interface Outline {
  /** Each unit comes after its parent. */
  units: OutlineUnit[]
  imports: Import[]
  /** The names of the module's exported definitions, in the order in which `import * as` lists them. */
  exportOrder: string
  /** The name and slot of each `const` that is a definition, in order. The slot is -1 if it has no counter. */
  constants: [name: string, slot: number][]
  loads?: LoadSlots
}

export type CarriedCounts =
  /** No code that ran has changed. `origins` has the old slot for each new slot. A slot that it lacks has no hits. */
  | { origins: number[] }
  /** Code that ran has changed, in this unit. */
  | { changed: OutlineUnit }

/**
 * Moves counts to a later version of their module, or finds that code which ran has changed. It walks down from the top
 * level: if a unit is unchanged, the functions in it are the same ones as before.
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
  // A function has hits although the unit around it has none, so the walk did not reach it. The whole module counts as
  // changed.
  if (followed !== before.units.filter(unit => hasRun(unit, counts)).length) return topLevel
  return carryConstants(before, after, counts, origins) ? { origins } : topLevel
}

/**
 * Gives the constants their counts. If the top level always ran to its end, each constant ran that often, even one that
 * is new or has moved. Otherwise the constants must be unchanged.
 */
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

/** For each unit, its children's indexes, keyed by name for definitions and by order for the others. */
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
