// Finds the counters of a source's items in code to which a compiler has added, or from which it has taken.
import type { CountedItem } from '../../lines/pairing/counted-items'
import { pairWithSource, type PairedFile } from '../../lines/pairing/pair-with-source'
import type { FileResult } from '../../record/model/file-result'
import { emptyCounts, emptyFile, toFileCoverages } from '../../record/model/istanbul-data'
import type { Layout } from '../../record/model/layout'
import { isField, spanOf } from '../../syntax/parsing/node'
import type { CounterSite, Plan } from '../instrument/plan'
import { armIds } from './arm-counters'
import { idOf, type CounterIds } from './counter-ids'
import { sitesForValues } from './evaluated-values'
import { pairSkippable } from './in-order'
import { evidenceOf, sameCodeTest, type Pairing, type WrittenText } from './same-code'

type Statement = Plan['statements'][number]

const startOf = (site: CounterSite | undefined): number | undefined =>
  site?.kind === 'statement' ? site.at : undefined

export interface WrittenScript extends WrittenText {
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

/**
 * Adds to the script's items one for each expression in JSX that a compiler has put off, and to the compiled ones one
 * for each value that it has worked out.
 */
export function pairByStructure(
  numbered: FileResult,
  compiled: Plan,
  script: WrittenScript,
  pairing: Pairing,
): CounterIds {
  const { original, hints, items: written } = script
  const { texts, holdsMore, siteOfMoved, isWhole } = pairing
  const isSameCode = sameCodeTest(texts)
  const file = pairWithSource(numbered, original, {
    isIgnored: offset => hints.covers(original.lines.positionAt(offset)),
    evidence: evidenceOf(compiled, texts),
  })
  const { items, links, units } = file
  const byStart = (list: CountedItem[]): Map<number, CountedItem> =>
    new Map(list.flatMap(item => (item.isPaired && !item.isAdded ? [[item.start, item]] : [])))
  const [statements, functions] = [byStart(items.statements), byStart(items.functions)]
  const skippable = pairSkippable(compiled, written, isSameCode)

  /** Code that runs as the module loads, such as that which applies decorators, cannot count code that waits. */
  function runsAsLate(own: Statement, { site: { scope, kind } }: Statement): boolean {
    const region = units.statementAt(own.start)
    const isOfInstance = region?.valueStart === own.start && isField(region.node) && !region.node.static
    const isInStaticBlock = scope === 'detached' && kind === 'statement'
    return !(scope === 'module' || isInStaticBlock) || !(isOfInstance || typeof own.site.scope === 'object')
  }
  const isStub = !statements.size && !functions.size
  let standIns: Map<number, CounterSite> | undefined
  function statementId(item: Statement): number {
    if (item.isSkippable) return skippable.get(item) ?? -1
    if (item.isAdded) {
      const declaration = item.isEntry ? undefined : units.statementAt(item.start)
      return idOf(declaration?.isDeclaration ? links.statements.get(declaration.node) : undefined)
    }
    const id = idOf(statements.get(item.start))
    const found = compiled.statements[id]
    if (found && runsAsLate(item, found) && !holdsMore(found, item)) return id
    const region = units.statementAt(item.start)
    const moved = region?.valueStart === item.start ? siteOfMoved(region.node) : undefined
    const site =
      moved ?? (isWhole && !isStub ? (standIns ??= sitesForValues(file, compiled)).get(item.start) : undefined)
    if (!site) return -1
    const at = 'at' in site ? site.at : site.start
    return compiled.statements.push({ start: at, end: at, site }) - 1
  }

  const statementIds = written.statements.map(statementId)
  const firstIds = new Map(written.statements.map(({ site }, index) => [startOf(site), statementIds[index]!]))
  function functionId({ body, site }: Plan['functions'][number]): number {
    const id = idOf(functions.get(body.start))
    if (id >= 0) return id
    // A function was called as often as its first statement ran. For an old target, an async one becomes several.
    const first = compiled.statements[firstIds.get(startOf(site)) ?? -1]
    if (!first) return -1
    const place = { start: first.end, end: first.end }
    return compiled.functions.push({ decl: place, body: place, site: first.site }) - 1
  }

  const deferred = deferredInJsx(file, compiled)
  const added = deferred.map(item => ({ ...compiled.statements[idOf(item)]!, ...spanOf(item), isAdded: true }))
  script.items = { ...written, statements: [...written.statements, ...added] }
  return {
    statements: [...statementIds, ...deferred.map(idOf)],
    functions: written.functions.map(functionId),
    arms: armIds(file, compiled, written, pairing),
  }
}

/**
 * Solid wraps a prop in a function that runs only if the child reads it, and Vue does that with a slot. This finds the
 * first statement of each such function.
 */
function deferredInJsx({ items, generatedFunctions, units }: PairedFile, compiled: Plan): CountedItem[] {
  const entries = new Set(generatedFunctions.map(fn => startOf(compiled.functions[idOf(fn)]?.site)))
  entries.delete(undefined)
  return items.statements.filter(
    item =>
      !item.isPaired &&
      !item.isSum &&
      entries.has(startOf(compiled.statements[idOf(item)]?.site)) &&
      item.start >= 0 &&
      units.touchesJsx(item),
  )
}
