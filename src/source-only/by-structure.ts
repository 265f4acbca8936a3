// Finds the counters of a source's items in code to which a compiler has added, or from which it has taken.
import type { Exclusions } from '../hints/exclusions'
import type { Plan } from '../instrument/plan'
import { emptyCounts, emptyFile, toFileCoverages } from '../model/istanbul-data'
import type { FileResult } from '../model/file-result'
import type { Items, StatementItem } from '../model/items'
import type { Layout } from '../model/layout'
import type { CountedItem } from '../pairing/counted-items'
import { pairWithSource, type PairedFile } from '../pairing/pair-with-source'
import type { Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import { isShortCircuitType } from '../syntax/short-circuits'
import type { CounterIds } from './counter-ids'

/** A script as its author wrote it. */
export interface WrittenScript {
  path: string
  original: Original
  hints: Exclusions
  items: Items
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

const idOf = (item: CountedItem | undefined): number => (item ? item.hits - 1 : -1)

/** Adds to the script's items one for each expression in JSX that a compiler has put off. */
export function pairByStructure(
  numbered: FileResult,
  compiled: Plan,
  script: WrittenScript,
  skippable: Map<StatementItem, number>,
): CounterIds {
  const { original, hints, items: written } = script
  const file = pairWithSource(numbered, original, offset => hints.covers(original.lines.positionAt(offset)))
  const { items, links, units } = file
  const byStart = (list: CountedItem[]): Map<number, CountedItem> =>
    new Map(list.flatMap(item => (item.isPaired && !item.isAdded ? [[item.start, item]] : [])))
  const [statements, functions] = [byStart(items.statements), byStart(items.functions)]

  function statementId(item: StatementItem): number {
    if (!item.isAdded) return idOf(statements.get(item.start))
    if (item.isSkippable) return skippable.get(item) ?? -1
    const declaration = item.isEntry ? undefined : units.statementAt(item.start)
    return idOf(declaration?.isDeclaration ? links.statements.get(declaration.node) : undefined)
  }
  const deferred = deferredInJsx(file, compiled)
  script.items = {
    ...written,
    statements: [...written.statements, ...deferred.map(({ start, end }) => ({ start, end, isAdded: true }))],
  }
  return {
    statements: [...written.statements.map(statementId), ...deferred.map(idOf)],
    functions: written.functions.map(({ body }) => idOf(functions.get(body.start))),
    arms: armIds(file, written),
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
  const startOf = (item: { site: Plan['functions'][number]['site'] } | undefined): number | undefined =>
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
