// Finds the counters of a source's items in code to which a compiler has added, or from which it has taken.
import type { Exclusions } from '../hints/exclusions'
import type { CounterSite, Plan } from '../instrument/plan'
import { emptyCounts, emptyFile, toFileCoverages } from '../model/istanbul-data'
import type { FileResult } from '../model/file-result'
import type { Items } from '../model/items'
import type { Layout } from '../model/layout'
import type { CountedItem } from '../pairing/counted-items'
import { pairWithSource, type PairedFile } from '../pairing/pair-with-source'
import { isField, spanOf, type Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import { isShortCircuitType } from '../syntax/short-circuits'
import { idOf, type CounterIds } from './counter-ids'
import { pairSkippable, type ComesFrom } from './in-order'
import { sitesAfterStatements } from './removed-statements'

type Statement = Plan['statements'][number]

/** A script as its author wrote it. */
export interface WrittenScript {
  path: string
  original: Original
  hints: Exclusions
  items: Plan
}

/** Returns a result for each source of a layout. Pairing works on results, so an item's id stands in for its hits. */
export function numberedResults(layout: Layout): FileResult[] {
  const { targets, sources, unreported } = layout
  const counts = emptyCounts(layout)
  const number = (into: Float64Array, rows: number[]): void =>
    rows.forEach((row, id) => row >= 0 && (into[row] ||= id + 1))
  number(counts.statements, targets.statements)
  number(counts.functions, targets.functions)
  number(counts.arms, targets.arms.flat())
  const files = new Map(toFileCoverages(layout, counts).map(data => [data.path, data]))
  return sources.map(path => ({
    data: files.get(path) ?? emptyFile(path),
    unreported: unreported && { ...unreported, data: numberedResults(unreported.layout)[0]!.data },
  }))
}

export interface Pairing {
  /** Absent for a source among others in a bundle. */
  comesFrom: ComesFrom | undefined
  /** The module has all of the source's code, as a part or a bundle may not. */
  isWhole: boolean
}

/**
 * Adds to the script's items one for each expression in JSX that a compiler has put off, and to the compiled ones one
 * for each statement that it has removed.
 */
export function pairByStructure(
  numbered: FileResult,
  compiled: Plan,
  script: WrittenScript,
  { comesFrom, isWhole }: Pairing,
): CounterIds & { hasStandIns: boolean } {
  const { original, hints, items: written } = script
  const file = pairWithSource(numbered, original, offset => hints.covers(original.lines.positionAt(offset)))
  const { items, links, units } = file
  const byStart = (list: CountedItem[]): Map<number, CountedItem> =>
    new Map(list.flatMap(item => (item.isPaired && !item.isAdded ? [[item.start, item]] : [])))
  const [statements, functions] = [byStart(items.statements), byStart(items.functions)]
  const skippable = comesFrom && pairSkippable(compiled, written, comesFrom)

  /** The code that applies decorators is mapped to their fields, and runs when the class is defined. */
  function runsAsLate(own: Statement, found: Statement): boolean {
    const region = units.statementAt(own.start)
    const { scope, kind } = found.site
    if (region?.valueStart !== own.start || !isField(region.node) || region.node.static)
      return typeof own.site.scope !== 'object' || scope !== 'module'
    return typeof scope === 'object'
      ? (comesFrom?.(found, region) ?? true)
      : scope === 'detached' && kind !== 'statement'
  }
  const isStub = !statements.size && !functions.size
  let standIns: Map<number, CounterSite> | undefined
  let hasStandIns = false
  function statementId(item: Statement): number {
    if (item.isSkippable) return skippable?.get(item) ?? -1
    if (item.isAdded) {
      const declaration = item.isEntry ? undefined : units.statementAt(item.start)
      return idOf(declaration?.isDeclaration ? links.statements.get(declaration.node) : undefined)
    }
    const id = idOf(statements.get(item.start))
    if (id >= 0 && runsAsLate(item, compiled.statements[id]!)) return id
    const site = isWhole && !isStub ? (standIns ??= sitesAfterStatements(file, compiled)).get(item.start) : undefined
    if (!site) return -1
    hasStandIns = true
    const at = 'at' in site ? site.at : site.start
    return compiled.statements.push({ start: at, end: at, site }) - 1
  }

  const deferred = deferredInJsx(file, compiled)
  const added = deferred.map(item => ({ ...compiled.statements[idOf(item)]!, ...spanOf(item), isAdded: true }))
  script.items = { ...written, statements: [...written.statements, ...added] }
  return {
    statements: [...written.statements.map(statementId), ...deferred.map(idOf)],
    functions: written.functions.map(({ body }) => idOf(functions.get(body.start))),
    arms: armIds(file, written),
    hasStandIns,
  }
}

function armIds({ items, links, units }: PairedFile, written: Items): number[] {
  const placeOf = (type: string, { start, end }: Span): string => `${isShortCircuitType(type) && type} ${start} ${end}`
  const ifs = new Map(Array.from(links.ifs, ([{ start }, arms]) => [start, arms]))
  const byPlace = new Map<string, CountedItem>()
  const operands = new Map<number, CountedItem>()
  for (const { type, arms } of items.branches) {
    for (const arm of type === 'if' ? [] : arms.filter(({ isPaired }) => isPaired)) {
      byPlace.set(placeOf(type, arm), arm)
      if (type === 'binary-expr') operands.set(units.tokenAt(arm.start), arm)
    }
  }
  // A chain in a cast, as in `(a || b)! && c`, is an arm that runs as often as its first operand.
  function firstOperandOf(arm: Span): CountedItem | undefined {
    const operand = operands.get(units.tokenAt(arm.start))
    return operand && operand.end <= arm.end ? operand : undefined
  }
  return written.branches.flatMap(({ type, start, arms }) =>
    arms.map((arm, index) => {
      if (type === 'if') return idOf(ifs.get(start)?.[index])
      return idOf(byPlace.get(placeOf(type, arm!)) ?? (type === 'binary-expr' ? firstOperandOf(arm!) : undefined))
    }),
  )
}

/**
 * Solid wraps a prop in a function that runs only if the child reads it, and Vue does that with a slot. This finds the
 * first statement of each such function.
 */
function deferredInJsx({ items, generatedFunctions, units }: PairedFile, compiled: Plan): CountedItem[] {
  const startOf = (item: { site: CounterSite } | undefined): number | undefined =>
    item?.site.kind === 'statement' ? item.site.at : undefined
  const entries = new Set(generatedFunctions.map(fn => startOf(compiled.functions[idOf(fn)])))
  entries.delete(undefined)
  return items.statements.filter(
    item =>
      !item.isPaired &&
      !item.isSum &&
      entries.has(startOf(compiled.statements[idOf(item)])) &&
      item.start >= 0 &&
      units.touchesJsx(item),
  )
}
