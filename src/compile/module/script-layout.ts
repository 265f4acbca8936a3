// Gives the items that the author wrote the counters of the compiled code.
import { withoutQuery } from '../../platform/support/files'
import { isEmptyLayout, type Layout } from '../../record/model/layout'
import type { Node } from '../../syntax/parsing/node'
import { lineOf } from '../../syntax/parsing/position'
import type { Plan } from '../instrument/plan'
import { numberedResults, pairByStructure, type WrittenScript } from '../source-only/by-structure'
import { itemsWithoutCounter, withCounters, type CounterIds, type WrittenPlace } from '../source-only/counter-ids'
import { haveSameShape } from '../source-only/in-order'
import { codeAndSource, mapEvidence } from './map-evidence'
import { isSplit, type ModuleWithMap } from './module-layout'
import { allItemsOf, hasEnum, joined, layOutAsWritten } from './written-layout'

export interface ScriptLayout {
  layout: Layout
  keepsRow: boolean
  /** Counters that came before the compiler would be more exact. */
  needsEarlyCounters: boolean
  placesWithoutCounter: { source: number; line: number }[]
}

/** `layOutCompiled` gives every item of the compiled code the best place that its source map has for it. */
export function layOutScripts(
  module: ModuleWithMap,
  { plan: compiled, root }: { plan: Plan; root: Node },
  scripts: WrittenScript[],
  layOutCompiled: () => Layout,
): ScriptLayout {
  const only = scripts.length === 1 ? scripts[0] : undefined
  const isWhole = !!only && only.path === withoutQuery(module.moduleId) && !isSplit(module)
  function byStructure(): CounterIds {
    const results = numberedResults(layOutCompiled())
    const { wrongPlaces } = results[0]!.unreported ?? {}
    const each = scripts.map((script, source) =>
      pairByStructure(results[source]!, compiled, script, {
        ...mapEvidence(module, root, script, source, !!wrongPlaces),
        isWhole,
      }),
    )
    return joined(each, ['statements', 'functions', 'arms'])
  }
  function isInOrder(script: WrittenScript): boolean {
    const { leadsInto } = codeAndSource(module, script, 0)
    // Code without a mapping, such as a constant, may come from anywhere.
    return (
      script.items === compiled || haveSameShape(compiled, script.items, (one, other) => leadsInto(one, other) ?? true)
    )
  }
  const keepsRow = (layout: Layout): boolean =>
    isEmptyLayout(layout) && !!only && !only.hints.wholeFile && hasEnum(only)
  // React Compiler copies and inlines code, so even a counter that pairs may count something else.
  const isMemoised = module.code.includes('compiler-runtime')
  if (only && isInOrder(only)) {
    const layout = layOutAsWritten(scripts)
    return { layout, keepsRow: keepsRow(layout), needsEarlyCounters: isMemoised, placesWithoutCounter: [] }
  }
  const ownCount = compiled.statements.length + compiled.functions.length
  const writtenCount = allItemsOf(scripts).statements.length
  const ids = byStructure()
  // Only counters in the compiled code can tell whether an expression in JSX that was put off ever ran.
  const hasLazyJsx = ids.statements.length > writtenCount
  // Pairing adds a statement or function to the plan only to stand in for one that has no partner.
  const hasStandIns = compiled.statements.length + compiled.functions.length > ownCount

  const written = allItemsOf(scripts)
  const layout = layOutAsWritten(scripts, id => ids.statements[id]! >= 0)
  const lacking = itemsWithoutCounter(layout, ids, scripts)
  const lacksSkippable = written.statements.some(({ isSkippable }, id) => isSkippable && ids.statements[id]! < 0)
  /** A bundler drops the code that nothing uses, and with it all mappings on its lines. */
  function placesOf(items: WrittenPlace[]): ScriptLayout['placesWithoutCounter'] {
    const mappedLines = scripts.map(
      (_, source) => new Set(items.length ? module.mapper.allIn(0, Infinity, source).map(lineOf) : []),
    )
    return items
      .map(({ source, start }) => ({ source, line: scripts[source]!.original.lines.lineAt(start) }))
      .filter(({ source, line }) => isWhole || mappedLines[source]!.has(line))
      .sort((a, b) => a.source - b.source || a.line - b.line)
  }
  return {
    layout: withCounters(layout, ids, compiled),
    keepsRow: keepsRow(layout),
    needsEarlyCounters: isMemoised || (!hasLazyJsx && (lacking.length > 0 || hasStandIns || lacksSkippable)),
    placesWithoutCounter: isSplit(module) ? [] : placesOf(lacking),
  }
}
