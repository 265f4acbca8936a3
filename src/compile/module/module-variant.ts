// Makes the variant of a module, given the items of its compiled code.
import { plainText, relativePath, withoutQuery } from '../../platform/support/files'
import { listed } from '../../platform/support/text'
import type { Warning } from '../../platform/support/warnings'
import { withSpans, type Items } from '../../record/model/items'
import { isEmptyLayout, type Layout } from '../../record/model/layout'
import type { Exclusions } from '../../syntax/hints/exclusions'
import { mayHaveCompilerHints, readNodeHints } from '../../syntax/hints/hints'
import { isAsset } from '../../syntax/parsing/counted-code'
import type { Node, Span, Syntax } from '../../syntax/parsing/node'
import { isPlainScript, type Original } from '../../syntax/parsing/original'
import type { Parser } from '../../syntax/parsing/parser'
import type { Position } from '../../syntax/parsing/position'
import { isEmptyProgram } from '../../syntax/parsing/types'
import type { Plan } from '../instrument/plan'
import { layOut, noPlaces } from '../remap/remap'
import type { Source } from '../remap/source-map'
import { layOutComponent } from './component-layout'
import { judgeMap } from './map-problems'
import { layOutModule, type LayoutInput, type LayoutOptions, type ModuleWithMap } from './module-layout'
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
  const { module, items, toPosition, syntax } = compiled
  const { moduleId, code, map, mapper, parts } = module
  const name = relativePath(options.root, withoutQuery(moduleId))
  // Code that no compiler has changed is parsed only once.
  const parse: Parser = (text, language) => (syntax && text === code ? syntax : options.parse(text, language))
  const originals = new Originals(options.sourceOnly ? writtenTexts(module) : map.sources, { ...options, parse })
  const generatedHints = syntax && compilerHints(module, syntax, originals.hints)
  const isIgnored = [generatedHints, ...originals.hints].some(hints => hints?.wholeFile)

  const isPlaced = ({ start, end }: Span): boolean => mapper.map(toPosition(start), toPosition(end)) !== undefined
  const hasAny = (fits: (span: Span) => boolean): boolean =>
    items.statements.some(item => !item.isAdded && fits(item)) || items.functions.some(({ body }) => fits(body))
  const { isUnmapped, warnings: mapWarnings } = judgeMap(module, name, options.parse, {
    hasItems: hasAny(() => true),
    isAnyPlaced: isIgnored || hasAny(isPlaced),
  })

  const input = { module, items, toPosition, syntax: () => syntax ?? compiled.parseModule(), originals, generatedHints }
  // A script is paired with its file even without a map.
  const isTraced =
    (!isUnmapped || (module.onDisk !== undefined && !!compiled.own && isPlainScript(name))) &&
    !generatedHints?.wholeFile
  const written = options.sourceOnly && isTraced ? layOutWritten(compiled, input, options) : undefined
  const layout = written?.layout ?? layOutModule(input, options)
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
    needsEarlyCounters: written?.needsEarlyCounters,
    isUnmapped: isUnmapped && !written,
    parts,
    warnings,
  }
}

/** Returns undefined when no source can be parsed, so that only the compiled code has items. */
function layOutWritten(
  { module, items, toPosition, syntax, own }: CompiledCode,
  input: LayoutInput,
  options: LayoutOptions,
): (Partial<ScriptLayout> & { layout: Layout }) | undefined {
  const { parsed, hints } = input.originals
  const paths = module.map.sources.map(({ path }) => path)
  if (paths.length === 1 && isAsset(paths[0]!, options.parse)) return { layout: layOut(noPlaces(items), items, paths) }
  if (parsed.includes(undefined) || !parsed.some(original => original!.root)) return undefined
  const sources = paths.map((path, source) => ({ path, original: parsed[source]!, hints: hints[source]! }))
  const unread = { ...options, sourceOnly: false }
  const layOutCompiled = (generatedHints?: Exclusions): Layout =>
    layOutModule({ ...input, originals: new Originals([], unread), generatedHints }, unread)

  if (own && sources.every(({ path, original }) => isPlainScript(path) && original.root)) {
    const planOf = ({ text, root }: Original): Plan => (root === syntax!.root ? own.plan : own.planOf(text, root!))
    const scripts = sources.map(source => ({ ...source, items: planOf(source.original) }))
    return layOutScripts(module, { plan: own.plan, root: syntax!.root }, scripts, layOutCompiled)
  }
  const compiled = own
    ? { plan: own.plan, root: syntax!.root }
    : { plan: withSpans(items, at => module.lines.offsetOf(toPosition(at))) }
  return { layout: layOutComponent(module, compiled, sources, layOutCompiled(input.generatedHints)) }
}

/** The map's text is not the author's when a plugin without a map has run first. */
function writtenTexts({ map, onDisk }: ModuleWithMap): Source[] {
  return map.sources.map(({ path, text }) => ({ path, text: onDisk ?? (text && plainText(text)) }))
}

function uncounted(
  { layout, placesWithoutCounter = [] }: Partial<ScriptLayout> & { layout: Layout },
  root: string,
): Warning[] {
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
