// Makes the variant of a module, given the items of its compiled code.
import type { Exclusions } from '../hints/exclusions'
import { mayHaveCompilerHints, readNodeHints } from '../hints/hints'
import type { Plan } from '../instrument/plan'
import type { Items } from '../model/items'
import { isEmptyLayout } from '../model/layout'
import type { Source } from '../remap/source-map'
import { plainText, relativePath, withoutQuery } from '../support/files'
import { listed } from '../support/text'
import type { Warning } from '../support/warnings'
import type { Node, Span, Syntax } from '../syntax/node'
import { isPlainScript } from '../syntax/original'
import type { Parser } from '../syntax/parser'
import type { Position } from '../syntax/position'
import { isEmptyProgram } from '../syntax/types'
import { judgeMap } from './map-problems'
import { layOutModule, type LayoutOptions, type ModuleWithMap } from './module-layout'
import { Originals } from './originals'
import { layOutScripts, type ScriptLayout } from './script-layout'
import { hashOfSource } from './source-hashes'
import type { Variant } from './variant'

export interface CompiledCode {
  module: ModuleWithMap
  items: Items
  /** Turns a number in an item's span, which may be an offset or a position, into a position. */
  toPosition: (value: number) => Position
  /** Absent when nothing has needed the tree yet. */
  syntax: Syntax | undefined
  parseModule: () => Syntax
  /** Absent for a user's own instrumenter, whose counters cannot be given to other items. */
  own?: { plan: Plan; planOf: (text: string, root: Node) => Plan }
}

export function variantOf(id: string, compiled: CompiledCode, options: LayoutOptions): Variant {
  const { module, items, toPosition, syntax, own } = compiled
  const { moduleId, code, map, mapper, parts } = module
  const name = relativePath(options.root, withoutQuery(moduleId))
  const isOfScripts = options.sourceOnly && !!own && map.sources.every(({ path }) => isPlainScript(path))
  // Code that no compiler has changed is parsed only once.
  const parse: Parser = (text, language) => (syntax && text === code ? syntax : options.parse(text, language))
  const originals = new Originals(isOfScripts ? writtenTexts(module) : map.sources, { ...options, parse })
  const generatedHints = syntax && compilerHints(module, syntax, originals.hints)
  const isIgnored = [generatedHints, ...originals.hints].some(hints => hints?.wholeFile)

  const spans = [...items.statements.filter(({ isAdded }) => !isAdded), ...items.functions.map(({ body }) => body)]
  const isPlaced = ({ start, end }: Span): boolean => mapper.map(toPosition(start), toPosition(end)) !== undefined
  const { isUnmapped, warnings: mapWarnings } = judgeMap(module, name, options.parse, {
    hasItems: spans.length > 0,
    isAnyPlaced: isIgnored || spans.some(isPlaced),
  })

  const input = { module, items, toPosition, syntax: () => syntax ?? compiled.parseModule() }
  function ofScripts(): ScriptLayout | undefined {
    const isUsable =
      (!isUnmapped || module.onDisk !== undefined) && !generatedHints?.wholeFile && map.sources.length > 0
    if (!isOfScripts || !isUsable || !originals.parsed.every(original => original?.root)) return undefined
    const scripts = originals.parsed.map((original, source) => ({
      path: map.sources[source]!.path,
      original: original!,
      hints: originals.hints[source]!,
      items: original!.root === syntax!.root ? own.plan : own.planOf(original!.text, original!.root!),
    }))
    const unread = { ...options, sourceOnly: false }
    return layOutScripts(module, { plan: own.plan, root: syntax!.root }, scripts, () =>
      layOutModule({ ...input, originals: new Originals([], unread), generatedHints: undefined }, unread),
    )
  }
  const written = ofScripts()
  const layout = written?.layout ?? layOutModule({ ...input, originals, generatedHints }, options)
  const hasItems = !isEmptyLayout(layout)
  const warnings = [
    ...originals.warnings.filter(({ id }) => id !== 'unreadable-original' || hasItems),
    ...mapWarnings,
    ...(written ? uncounted(written, options.root) : []),
  ]
  return {
    id,
    moduleId,
    layout,
    sourceHashes: map.sources.map(({ text }) => (text === undefined ? undefined : hashOfSource(text))),
    hasCode: hasItems || (!isIgnored && syntax !== undefined && (!!written?.keepsRow || !isEmptyProgram(syntax.root))),
    keepsRow: written?.keepsRow,
    isInexact: written?.isInexact,
    isUnmapped: isUnmapped && !written,
    parts,
    warnings,
  }
}

/** The map's text is not the author's when a plugin without a map has run first. */
function writtenTexts({ map, onDisk }: ModuleWithMap): Source[] {
  return map.sources.map(({ path, text }) => ({ path, text: onDisk ?? (text && plainText(text)) }))
}

function uncounted({ layout, placesWithoutCounter }: ScriptLayout, root: string): Warning[] {
  const places = placesWithoutCounter.map(
    ({ source, line }) => `${relativePath(root, layout.sources[source]!)}:${line}`,
  )
  const message =
    `A plugin or a build removes or rewrites the code at ${listed([...new Set(places)])}, so it has no counter and ` +
    'counts as not run. Test the code without that step, or add an ignore hint.'
  return places.length ? [{ id: 'uncounted-code', message }] : []
}

function compilerHints(
  { code, lines }: ModuleWithMap,
  syntax: Syntax,
  sourceHints: (Exclusions | undefined)[],
): Exclusions | undefined {
  if (!mayHaveCompilerHints(code)) return undefined
  const hints = readNodeHints({ text: code, lines, ...syntax })
  // In a bundle, a `file` hint that came from one source speaks for that source alone.
  if (sourceHints.some(source => source?.wholeFile)) hints.wholeFile = false
  return hints
}
