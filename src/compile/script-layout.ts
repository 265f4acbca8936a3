// Gives the items that the author wrote the counters of the compiled code.
import type { Plan } from '../instrument/plan'
import { isEmptyLayout, type Layout } from '../model/layout'
import { numberedResults, pairByStructure, type WrittenScript } from '../source-only/by-structure'
import { itemsWithoutCounter, withCounters, type CounterIds } from '../source-only/counter-ids'
import { pairInOrder } from '../source-only/in-order'
import { sameCodeTest, type CodeAndSource, type IsSameCode } from '../source-only/same-code'
import { withoutQuery } from '../support/files'
import { contains } from '../syntax/node'
import { isSplit, type ModuleWithMap } from './module-layout'
import { allItemsOf, hasEnum, layOutAsWritten } from './written-layout'

export interface ScriptLayout {
  layout: Layout
  keepsRow: boolean
  /** Counters that came before the compiler would be more exact. */
  isInexact: boolean
  /** The lines on which an item has no counter. A part of a script, or a build, lacks code for a good reason. */
  linesWithoutCounter: number[]
}

const ANY_CODE: IsSameCode = () => true

/** `layOutCompiled` gives every item of the compiled code the best place that its source map has for it. */
export function layOutScripts(
  module: ModuleWithMap,
  compiled: Plan,
  scripts: WrittenScript[],
  layOutCompiled: () => Layout,
): ScriptLayout {
  const only = scripts.length === 1 ? scripts[0] : undefined
  const isWhole = !!only && only.path === withoutQuery(module.moduleId) && !isSplit(module)
  let hasStandIns = false
  function byStructure(): CounterIds {
    const results = numberedResults(layOutCompiled())
    const isMapWrong = results[0]!.unreported?.wrongPlaces !== undefined
    const each = scripts.map((script, source) => {
      const isBuild = script.path !== withoutQuery(module.moduleId)
      const texts = { code: module.code, source: script.original.text }
      const isSameCode = isMapWrong
        ? ANY_CODE
        : sameCodeTest({ ...texts, leadsInto: mapTest(module, script, source), isBuild })
      return pairByStructure(results[source]!, compiled, script, { isSameCode, isWhole })
    })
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
  const lacking = itemsWithoutCounter(layout, ids, written)
  const lacksSkippable = written.statements.some(({ isSkippable }, id) => isSkippable && ids.statements[id]! < 0)
  return {
    layout: withCounters(layout, ids, compiled),
    keepsRow: isEmptyLayout(layout) && !!only && !only.hints.wholeFile && hasEnum(only),
    // React Compiler copies and inlines code, so even a counter that pairs may count something else.
    isInexact: lacking.length > 0 || hasStandIns || lacksSkippable || module.code.includes('compiler-runtime'),
    linesWithoutCounter: isWhole
      ? [...new Set(lacking.map(at => only.original.lines.lineAt(at)))].sort((a, b) => a - b)
      : [],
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
