import type { Plan } from '../instrument/plan'
import { countedTargets, WIDTH, type Layout } from '../model/layout'
import type { Outline } from '../model/outline'
import type { SlotMap } from '../runtime/store'
import { digest } from '../support/files'
import { child, isFunction, isNode, type Node, type Span } from '../syntax/node'
import { lastAtMost, lineOf } from '../syntax/position'

export interface CountedModule {
  code: string
  plan: Plan
  layout: Layout
  slotMap: SlotMap
  /** The Vitest root, which compilers write into code and which differs between checkouts. */
  root: string
}

interface Draft extends Span {
  parent?: number
  line?: number
  words: string[]
  slots: number[]
}

const POSITIONS = new Set(['start', 'end', 'loc', 'range', 'extra'])

/** Vitest hoists these calls out of any function. */
const HOISTED_CALL = /\b(vi|vitest)\s*\.\s*(mock|unmock|hoisted)\b/

/** Splits compiled code at the bodies of the functions that have a counter. Comments and layout drop out. */
export function outlineOf(module: CountedModule, program: Node): Outline {
  const { code, plan, layout } = module
  if (HOISTED_CALL.test(code)) return wholeOutline(module)
  const drafts: Draft[] = [{ start: 0, end: Infinity, words: [], slots: [] }]
  const rowsByBody = new Map(plan.functions.map(({ body }, id) => [body.start, layout.targets.functions[id]!]))

  function describe(value: unknown, unit: number): void {
    const { words } = drafts[unit]!
    if (typeof value !== 'object' || value === null) {
      return void words.push(typeof value === 'string' ? `${value.length}"${value}` : String(value))
    }
    const node = isNode(value) ? value : undefined
    // Vite resolves it whether it runs or not, and may fail the whole module.
    if (unit && (node?.type === 'ImportExpression' || (node?.callee as Node | undefined)?.type === 'Import'))
      drafts[0]!.words.push(code.slice(node!.start, node!.end))
    const body = node && isFunction(node) && node.body ? child(node, 'body') : undefined
    const row = (body && rowsByBody.get(body.start)) ?? -1
    words.push('(')
    for (const [key, part] of Object.entries(value)) {
      if (node && (POSITIONS.has(key) || (key === 'raw' && node.type === 'Literal') || (body && key === 'expression')))
        continue
      words.push(key)
      if (part !== body || row < 0) describe(part, unit)
      else describe(body, drafts.push(draftOf(body!, unit, row, layout)) - 1)
    }
    words.push(')')
  }
  describe(program, 0)
  addItems(module, ownerFinder(drafts))
  return drafts.map(draft => toUnit(draft, module.root))
}

function draftOf({ start, end }: Span, parent: number, row: number, { functions }: Layout): Draft {
  return { start, end, parent, line: lineOf(functions[row * WIDTH.function + 1]!), words: [], slots: [] }
}

/** One unit, which any edit changes. */
export function wholeOutline(module: CountedModule): Outline {
  const draft: Draft = { start: 0, end: Infinity, words: [module.code], slots: [] }
  addItems(module, () => draft)
  return [toUnit(draft, module.root)]
}

function toUnit({ words, parent, line, slots }: Draft, root: string): Outline[number] {
  // The length before a string tells the root's too.
  const portable = words.map(word => (word.includes(root) ? word.replace(/^\d+/, '').replaceAll(root, '\0') : word))
  return { hash: digest(portable.join(' ')).slice(0, 20), parent, line, slots }
}

function ownerFinder(drafts: Draft[]): (offset: number) => Draft {
  const sorted = drafts.toSorted((a, b) => a.start - b.start)
  const starts = sorted.map(({ start }) => start)
  return offset => {
    let owner = sorted[lastAtMost(starts, offset)]!
    while (offset >= owner.end) owner = drafts[owner.parent!]!
    return owner
  }
}

/** A hint or a source map can take an item's counter away while its code stays, so that is a part of the hash. */
function addItems({ plan, layout, slotMap }: CountedModule, ownerAt: (offset: number) => Draft): void {
  const targets = countedTargets(layout)
  function add(offset: number, row: number, slot: number | string | undefined): void {
    const { words, slots } = ownerAt(offset)
    words.push(row < 0 ? '-' : '+')
    if (row >= 0) slots.push(Number(slot))
  }
  plan.statements.forEach(({ start }, id) => add(start, targets.statements[id]!, id))
  const functions = slotMap.functions.split(',')
  plan.functions.forEach(({ body }, id) => add(body.start, targets.functions[id]!, functions[id]))
  const branches = slotMap.branches.split(',')
  plan.branches.forEach(({ start }, id) => {
    const arms = branches[id]!.split('.')
    targets.arms[id]!.forEach((row, arm) => add(start, row, arms[arm]))
  })
}
