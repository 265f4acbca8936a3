import type { SlotMap } from '../../platform/runtime/counters-key'
import { digest } from '../../platform/support/files'
import { countedTargets, WIDTH, type Layout } from '../../record/model/layout'
import { parseSlotMap } from '../../record/model/slots'
import { importsIn } from '../../syntax/parsing/imports'
import type { Node } from '../../syntax/parsing/node'
import { lastAtMost, lineOf } from '../../syntax/parsing/position'
import type { LoadSlots } from '../instrument/emit'
import type { Plan } from '../instrument/plan'
import type { Outline, OutlineUnit } from './outline'
import { newDraft, UnitWriter, type UnitDraft } from './unit-writer'

export interface InstrumentedModule {
  code: string
  plan: Plan
  layout: Layout
  slotMap: SlotMap
  loads?: LoadSlots
  /** The Vitest root, which compilers write into code and which differs between checkouts. */
  root: string
}

/**
 * A module with one of these is not split into units. Vitest hoists `vi.mock` out of any function, and `eval` can use
 * any name.
 */
const UNSPLITTABLE = /\b(vi|vitest)\s*\.\s*(mock|unmock|hoisted)\b|(?<![\w$.])eval\s*\(/

/** Splits compiled code at the functions whose calls are counted. Comments and layout drop out. */
export function outlineOf(module: InstrumentedModule, program: Node): Outline {
  const { code, plan, layout, loads } = module
  if (UNSPLITTABLE.test(code)) return wholeOutline(module, program)
  const targets = countedTargets(layout)
  const countedDefaults = plan.branches.filter(({ type }, id) => type === 'default-arg' && targets.arms[id]![0]! >= 0)
  const writer = new UnitWriter(code, entryLines(module), new Set(countedDefaults.map(({ start }) => start)))
  writer.writeModule(program)

  const slotsByStart = new Map(writer.constants.map(({ value }) => [value.start, -1]))
  addItems(module, ownerFinder(writer.drafts), slotsByStart)
  return {
    units: writer.drafts.map(draft => toUnit(draft, module.root)),
    imports: importsIn(program),
    exportOrder: writer.exportOrder.join(),
    constants: writer.constants.map(({ name, value }) => [name, slotsByStart.get(value.start)!]),
    loads,
  }
}

/** Returns an outline of one unit, so that any edit of the module counts as a change. */
export function wholeOutline(module: InstrumentedModule, program: Node): Outline {
  const { code, root, loads } = module
  const draft = { ...newDraft({ start: 0, end: Infinity }), words: [code] }
  addItems(module, () => draft, new Map())
  return { units: [toUnit(draft, root)], imports: importsIn(program), exportOrder: '', constants: [], loads }
}

/** By the start of its body, the line of each function that has a counter at its entry. */
function entryLines({ plan, layout }: InstrumentedModule): Map<number, number> {
  const lines = new Map<number, number>()
  for (const { targets, functions, statements } of [layout.unreported?.layout ?? [], layout].flat()) {
    plan.statements.forEach(({ start, isEntry }, id) => {
      const row = targets.statements[id]!
      if (isEntry && row >= 0) lines.set(start, lineOf(statements[row * WIDTH.statement + 1]!))
    })
    plan.functions.forEach(({ body }, id) => {
      const row = targets.functions[id]!
      if (row >= 0) lines.set(body.start, lineOf(functions[row * WIDTH.function + 1]!))
    })
  }
  return lines
}

function toUnit({ words, parent, name, line, slots }: UnitDraft, root: string): OutlineUnit {
  // Strings are written with their length in front, and that length would differ with the root's, so it is dropped.
  const portable = words.map(word => (word.includes(root) ? word.replace(/^\d+/, '').replaceAll(root, '\0') : word))
  return { hash: digest(portable.join(' ')).slice(0, 20), parent, name, line, slots }
}

function ownerFinder(drafts: UnitDraft[]): (offset: number) => UnitDraft {
  const sorted = drafts.toSorted((a, b) => a.start - b.start)
  const starts = sorted.map(({ start }) => start)
  return offset => {
    let owner = sorted[lastAtMost(starts, offset)]!
    while (offset >= owner.end) owner = drafts[owner.parent!]!
    return owner
  }
}

/**
 * Adds the items' slots to their units. Whether an item has a counter becomes a part of the hash, because a hint can
 * remove the counter while the code stays. A statement that starts at a key of `apart` is in no unit: its slot is
 * stored in that map.
 */
function addItems(
  { plan, layout, slotMap }: InstrumentedModule,
  ownerAt: (offset: number) => UnitDraft,
  apart: Map<number, number>,
): void {
  const targets = countedTargets(layout)
  function add(offset: number, row: number, slot: number): void {
    const { words, slots } = ownerAt(offset)
    words.push(row < 0 ? '-' : '+')
    if (row >= 0) slots.push(slot)
  }
  plan.statements.forEach(({ start }, id) => {
    if (!apart.has(start)) add(start, targets.statements[id]!, id)
    else if (targets.statements[id]! >= 0) apart.set(start, id)
  })
  const { functions, arms } = parseSlotMap(slotMap)
  plan.functions.forEach(({ body }, id) => add(body.start, targets.functions[id]!, functions[id]!))
  plan.branches.forEach(({ start }, id) => targets.arms[id]!.forEach((row, arm) => add(start, row, arms[id]![arm]!)))
}
