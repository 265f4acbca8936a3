// Keeps the compiled items that count the author's code, and moves them to that code.
import { pairWithSource } from '../../lines/pairing/pair-with-source'
import type { FileResult } from '../../record/model/file-result'
import { NO_ITEMS, type Items } from '../../record/model/items'
import type { Layout, UnreportedLayout } from '../../record/model/layout'
import { ADDED } from '../../record/model/unreported'
import { contains, spanOf, type Node, type Span } from '../../syntax/parsing/node'
import { offsetIn } from '../../syntax/parsing/position'
import type { Plan } from '../instrument/plan'
import { layOut, mapItems, noPlaces, type MappedItems } from '../remap/remap'
import { numberedResults } from '../source-only/by-structure'
import { AuthoredItems } from '../source-only/component/authored-items'
import { CompiledTokens, type Token } from '../source-only/component/compiled-tokens'
import { droppedFunctions } from '../source-only/component/dropped-functions'
import { addLazyCode } from '../source-only/component/lazy-code'
import { addMarkup } from '../source-only/component/markup'
import { addMacroOptions } from '../source-only/component/vue-macros'
import { evidenceOf, sameCodeTest, type IsSameCode, type WrittenText } from '../source-only/same-code'
import { codeAndSource } from './map-evidence'
import type { ModuleWithMap } from './module-layout'

/** A user's own instrumenter gives no tree, and no counter can be added to its items. */
export type CompiledItems = { plan: Plan; root: Node } | { plan: Items; root?: undefined }

/** `whole` gives every item of the compiled code the best place that its source map has for it. */
export function layOutComponent(
  module: ModuleWithMap,
  compiled: CompiledItems,
  sources: WrittenText[],
  whole: Layout,
): Layout {
  const found = numberedResults(whole).map((numbered, source) =>
    findItems(module, compiled, sources[source]!, source, numbered),
  )
  const { plan } = compiled
  const [reported, unreported] = [noPlaces(plan), noPlaces(plan)]
  found.forEach(({ authored, dropped }, source) => {
    const { lines } = sources[source]!.original
    const place = (items: Partial<Items>): MappedItems =>
      mapItems(
        { ...NO_ITEMS, ...items },
        {
          toPosition: offset => (offset < 0 ? -1 : lines.positionAt(offset)),
          map: (start, end) => (start < 0 ? undefined : { source, start, end }),
          sourceHints: sources.map(({ hints }) => hints),
        },
      )
    for (const [id, item] of authored.statements)
      (item.isAdded ? unreported : reported).statements[id] = place({ statements: [spanOf(item)] }).statements[0]
    for (const [id, item] of authored.functions) reported.functions[id] = place({ functions: [item] }).functions[0]
    for (const [id, item] of authored.branches) reported.branches[id] = place({ branches: [item] }).branches[0]
    const { statements, functions, branches } = place(dropped)
    reported.statements.push(...statements)
    reported.functions.push(...functions)
    reported.branches.push(...branches.filter(Boolean))
  })

  const layout = layOut(reported, plan, whole.sources, { mergesPlaces: false })
  // The rows of dropped functions come last, and have no counters.
  layout.targets.statements.length = plan.statements.length
  layout.targets.functions.length = plan.functions.length
  layout.targets.arms.length = plan.branches.length
  return sources.length > 1 ? layout : { ...layout, unreported: layOutAdded(unreported, plan, whole.sources) }
}

function findItems(
  module: ModuleWithMap,
  compiled: CompiledItems,
  written: WrittenText,
  source: number,
  numbered: FileResult,
): { authored: AuthoredItems; dropped: Items } {
  const { path, original, hints } = written
  const { root, lines } = original
  const isRepaired = !!numbered.unreported?.wrongPlaces
  const texts = codeAndSource(module, written, source, isRepaired)
  const hasSameNames = sameCodeTest(texts)
  const isOfOtherCode = ({ start, end }: Span, own: Span): boolean => {
    const origins = module.mapper.allIn(module.lines.positionAt(start), module.lines.positionAt(end), source)
    return origins.length > 0 && !origins.some(at => contains(own, lines.offsetOf(at)))
  }
  // A component's compiler renames props, and replaces whole values such as `$props()`. So mappings outweigh names.
  const isSameCode: IsSameCode = (code, own) =>
    texts.leadsInto(code, own.region ?? own) || (!isOfOtherCode(code, own) && hasSameNames(code, own))
  const file = pairWithSource(numbered, original, {
    isIgnored: offset => hints.covers(lines.positionAt(offset)),
    evidence: evidenceOf(compiled.plan, texts, isSameCode),
  })
  const authored = new AuthoredItems(compiled.plan, file)
  if (!root) return { authored, dropped: NO_ITEMS }
  const tokens =
    compiled.root && new CompiledTokens(module.code, compiled.plan, isRepaired ? [] : tokensOf(module, written, source))
  if (tokens) addLazyCode(authored, file, root, tokens)
  if (compiled.root && path.endsWith('.vue')) addMacroOptions(authored, compiled.plan, compiled.root, root)
  // A part of a component, or a bundle, lacks code that other modules may have.
  const isWhole = module.moduleId === path && (module.parts ?? []).every(part => /[?&]type=style/.test(part))
  const dropped = isWhole ? droppedFunctions(authored, file, root) : NO_ITEMS
  addMarkup(authored, file, original, tokens)
  return { authored, dropped }
}

function tokensOf({ mapper, lines }: ModuleWithMap, { original }: WrittenText, source: number): Token[] {
  return Array.from(mapper.generated).flatMap(at => {
    const written = mapper.firstIn(at, at + 1, source)
    return written === undefined ? [] : { compiled: offsetIn(lines, at), start: offsetIn(original.lines, written) }
  })
}

const layOutAdded = (added: MappedItems, plan: Items, sources: string[]): UnreportedLayout => ({
  before: { statements: added.statements.filter(Boolean).map(() => ADDED), functions: [], branches: [] },
  replaced: { statements: [], functions: [], branches: [] },
  layout: layOut(added, plan, sources, { mergesPlaces: false }),
})
