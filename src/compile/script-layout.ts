// Gives the items that the author wrote the counters of the compiled code.
import type { Plan } from '../instrument/plan'
import { isEmptyLayout, type Layout } from '../model/layout'
import { numberedResults, pairByStructure, type Pairing, type WrittenScript } from '../source-only/by-structure'
import { itemsWithoutCounter, withCounters, type CounterIds, type WrittenPlace } from '../source-only/counter-ids'
import { pairInOrder } from '../source-only/in-order'
import { movedExpressions } from '../source-only/moved-expressions'
import { sameCodeTest, type CodeAndSource, type IsSameCode } from '../source-only/same-code'
import { withoutQuery } from '../support/files'
import { contains, type Node } from '../syntax/node'
import { lineOf } from '../syntax/position'
import { isSplit, type ModuleWithMap } from './module-layout'
import { allItemsOf, hasEnum, layOutAsWritten } from './written-layout'

export interface ScriptLayout {
  layout: Layout
  keepsRow: boolean
  /** Counters that came before the compiler would be more exact. */
  isInexact: boolean
  placesWithoutCounter: { source: number; line: number }[]
}

const ANY_CODE: IsSameCode = () => true
/** A map that was repaired has been borne out by the text already. */
const BY_ORDER = { isSameCode: ANY_CODE, holdsMore: () => false, siteOfMoved: () => undefined }

/** `layOutCompiled` gives every item of the compiled code the best place that its source map has for it. */
export function layOutScripts(
  module: ModuleWithMap,
  { plan: compiled, root }: { plan: Plan; root: Node },
  scripts: WrittenScript[],
  layOutCompiled: () => Layout,
): ScriptLayout {
  const only = scripts.length === 1 ? scripts[0] : undefined
  const isWhole = !!only && only.path === withoutQuery(module.moduleId) && !isSplit(module)
  let hasStandIns = false
  function byStructure(): CounterIds {
    const results = numberedResults(layOutCompiled())
    const isMapWrong = results[0]!.unreported?.wrongPlaces !== undefined
    const each = scripts.map((script, source) =>
      pairByStructure(results[source]!, compiled, script, {
        ...(isMapWrong ? BY_ORDER : byMap(module, root, script, source)),
        isWhole,
      }),
    )
    hasStandIns = each.some(ids => ids.hasStandIns)
    return {
      statements: each.flatMap(({ statements }) => statements),
      functions: each.flatMap(({ functions }) => functions),
      arms: each.flatMap(({ arms }) => arms),
    }
  }
  function inOrder(script: WrittenScript): CounterIds | undefined {
    const leadsInto = mapTest(module, script, 0)
    // Code without a mapping, such as a constant, may come from anywhere.
    return pairInOrder(
      compiled,
      script.items,
      script.items === compiled ? ANY_CODE : (one, other) => leadsInto(one, other) ?? true,
    )
  }
  const ids = (only && inOrder(only)) ?? byStructure()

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
    keepsRow: isEmptyLayout(layout) && !!only && !only.hints.wholeFile && hasEnum(only),
    // React Compiler copies and inlines code, so even a counter that pairs may count something else.
    isInexact: lacking.length > 0 || hasStandIns || lacksSkippable || module.code.includes('compiler-runtime'),
    placesWithoutCounter: isSplit(module) ? [] : placesOf(lacking),
  }
}

function mapTest(
  { mapper, lines }: ModuleWithMap,
  { original }: WrittenScript,
  source: number,
): CodeAndSource['leadsInto'] {
  return ({ start, end }, written) => {
    const place = mapper.firstIn(lines.positionAt(start), lines.positionAt(end), source)
    return place === undefined ? undefined : contains(written, original.lines.offsetOf(place))
  }
}

function byMap(module: ModuleWithMap, root: Node, script: WrittenScript, source: number): Omit<Pairing, 'isWhole'> {
  const { code, lines, mapper, moduleId } = module
  const { text, lines: sourceLines } = script.original
  const isBuild = script.path !== withoutQuery(moduleId)
  const originsIn = (start: number, end: number): number[] =>
    Array.from(mapper.allIn(lines.positionAt(start), lines.positionAt(end), source), at => sourceLines.offsetOf(at))
  let find: Pairing['siteOfMoved'] | undefined
  return {
    isSameCode: sameCodeTest({ code, source: text, leadsInto: mapTest(module, script, source), isBuild }),
    holdsMore: ({ start, end }, own) =>
      isBuild && originsIn(start, end).some(at => at < own.start - 1 || at > own.end + 1),
    siteOfMoved: statement => (find ??= movedExpressions(code, root, at => originsIn(at, at + 1).at(-1)))(statement),
  }
}
