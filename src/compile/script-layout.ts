// Gives the items that the author wrote the counters of the compiled code.
import type { Plan } from '../instrument/plan'
import { isEmptyLayout, type Layout } from '../model/layout'
import { numberedResults, pairByStructure, type WrittenScript } from '../source-only/by-structure'
import { doubleSharedArms, itemsWithoutCounter, withCounters, type CounterIds } from '../source-only/counter-ids'
import { pairInOrder, type ComesFrom } from '../source-only/in-order'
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

const ANYWHERE: ComesFrom = () => true

/** `layOutCompiled` gives every item of the compiled code the best place that its source map has for it. */
export function layOutScripts(
  module: ModuleWithMap,
  compiled: Plan,
  scripts: WrittenScript[],
  layOutCompiled: () => Layout,
): ScriptLayout {
  const only = scripts.length === 1 ? scripts[0] : undefined
  const comesFrom = only && mapTest(module, compiled, only)
  const isWhole = !!only && only.path === withoutQuery(module.moduleId) && !isSplit(module)
  let hasStandIns = false
  function byStructure(): CounterIds {
    const results = numberedResults(layOutCompiled())
    const isMapWrong = results[0]!.unreported?.wrongPlaces !== undefined
    const pairing = { comesFrom: isMapWrong ? ANYWHERE : comesFrom, isWhole }
    const each = scripts.map((script, source) => pairByStructure(results[source]!, compiled, script, pairing))
    hasStandIns = each.some(ids => ids.hasStandIns)
    const ids = {
      statements: each.flatMap(({ statements }) => statements),
      functions: each.flatMap(({ functions }) => functions),
      arms: each.flatMap(({ arms }) => arms),
    }
    doubleSharedArms(compiled, ids)
    return ids
  }
  const ids = (only && pairInOrder(compiled, only.items, comesFrom!)) ?? byStructure()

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

/** Code without a mapping, such as a constant, may come from anywhere. */
function mapTest({ mapper, lines }: ModuleWithMap, compiled: Plan, { items, original }: WrittenScript): ComesFrom {
  if (items === compiled) return ANYWHERE
  return ({ start, end }, written) => {
    const place = mapper.firstIn(lines.positionAt(start), lines.positionAt(end))
    return place === undefined || contains(written, original.lines.offsetOf(place))
  }
}
