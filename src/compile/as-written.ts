// `sourceOnly` for scripts: the items and counters of the source itself, before any compiler sees it.
import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { Exclusions } from '../hints/exclusions'
import { readHints } from '../hints/hints'
import { planWithIstanbul } from '../instrument/babel-engine'
import { emit, type EmitInput } from '../instrument/emit'
import type { Engine } from '../instrument/engine'
import { emptyCounts, toFileCoverages } from '../model/istanbul-data'
import type { Items } from '../model/items'
import { countedTargets, isEmptyLayout, type Layout } from '../model/layout'
import { wholeOutline } from '../outline/build-outline'
import type { Mapped } from '../remap/mapper'
import { layOut, mapItems } from '../remap/remap'
import { layOutUnreported } from '../remap/unreported-items'
import { withoutQuery } from '../support/files'
import { visit, type Node } from '../syntax/node'
import type { Original } from '../syntax/original'
import type { Position } from '../syntax/position'
import { isEmptyProgram } from '../syntax/types'
import { Originals, type OriginalsOptions } from './originals'
import { hashOfSource } from './source-hashes'
import { withOutput, type Compiled } from './variant'

/** Lays out a source's own items, less those that its hints leave out. */
function layOutAsWritten(path: string, original: Original, items: Items, hints: Exclusions): Layout {
  const map = (start: Position, end: Position): Mapped => ({ source: 0, start, end })
  const options = { toPosition: (offset: number) => original.lines.positionAt(offset), map, sourceHints: [hints] }
  const mapped = mapItems(items, options)
  const layout = layOut(mapped, items, [path])
  return { ...layout, unreported: layOutUnreported(items, mapped, layout, { ...options, mapInside: map }) }
}

/** Instruments a script's own text. Returns undefined when that text cannot be parsed. */
export function compileAsWritten(
  id: string,
  moduleId: string,
  text: string,
  engine: Engine,
  options: OriginalsOptions & { ignoreClassMethods: readonly string[]; outlines?: boolean } & Pick<
      EmitInput,
      'storeKey' | 'ownPreamble'
    >,
): Compiled | undefined {
  const path = withoutQuery(moduleId)
  const originals = new Originals([{ path, text }], { ...options, sourceOnly: true })
  const [original, hints] = [originals.parsed[0]!, originals.hints[0]!]
  const { root } = original
  if (!root) return undefined

  const plan = engine.plan(text, root, options.ignoreClassMethods)
  const layout = layOutAsWritten(path, original, plan, hints)
  const types = new Set<string>()
  visit(root, ({ type }) => void types.add(type))
  const hasCode = !isEmptyLayout(layout) || (!hints.wholeFile && !isEmptyProgram(root))
  // An enum has no item as it is written. Its file has a row without `sourceOnly`, so it keeps the row here too.
  const keepsRow = hasCode && types.has('TSEnumDeclaration')
  const { warnings } = originals
  const variant = {
    id,
    moduleId,
    layout,
    sourceHashes: [hashOfSource(text)],
    hasCode,
    keepsRow,
    isUnmapped: false,
    warnings,
  }
  if (!hasCode) return { variant }

  const { storeKey, ownPreamble } = options
  const isForUiCompiler =
    types.has('JSXElement') || types.has('JSXFragment') || /\buse[A-Z0-9]\w*[(<]|['"]use memo['"]/.test(text)
  const mappedOffsets = Array.from(text.matchAll(/[\w$]+|\S/g), ({ index }) => index)
  const targets = countedTargets(layout)
  const output = emit({
    code: text,
    plan,
    targets,
    id,
    moduleId,
    mappedOffsets,
    isForUiCompiler,
    storeKey,
    ownPreamble,
  })
  // Plugins have yet to compile this code and may act on any part of it, so its outline is one unit that any edit
  // changes.
  const counted = { code: text, plan, layout, slotMap: output.slotMap, root: options.root }
  return withOutput(variant, output, options.outlines ? wholeOutline(counted) : undefined)
}

/** Returns a script's items as Istanbul data with no hits. `original` must have been parsed by Babel. */
export function shapeAsWritten(path: string, original: Original & { root: Node }): FileCoverageData | undefined {
  const layout = layOutAsWritten(
    path,
    original,
    planWithIstanbul(original.text, original.root, []),
    readHints(original),
  )
  return toFileCoverages(layout, emptyCounts(layout))[0]
}
