// The items and counters of a script's own text, before any compiler sees it.
import type { FileCoverageData } from 'istanbul-lib-coverage'
import { withoutQuery } from '../../platform/support/files'
import { emptyCounts, toFileCoverages } from '../../record/model/istanbul-data'
import { countedTargets, isEmptyLayout } from '../../record/model/layout'
import { readHints } from '../../syntax/hints/hints'
import { visit, type Node } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { isEmptyProgram } from '../../syntax/parsing/types'
import { planWithIstanbul } from '../instrument/babel-engine'
import { emit } from '../instrument/emit'
import type { Engine } from '../instrument/engine'
import { releaseTree } from '../instrument/plan'
import type { Linking } from '../instrument/preamble'
import { wholeOutline } from '../outline/build-outline'
import { Originals, type OriginalsOptions } from './originals'
import { hashOfSource } from './source-hashes'
import { withOutput, type Compiled } from './variant'
import { hasEnum, layOutAsWritten } from './written-layout'

/** Instruments a script's own text. Returns undefined when that text cannot be parsed. */
export function compileAsWritten(
  id: string,
  { moduleId, text, withCode }: { moduleId: string; text: string; withCode: boolean },
  engine: Engine,
  options: OriginalsOptions & { ignoreClassMethods: readonly string[]; outlines?: boolean } & Linking,
): Compiled | undefined {
  const path = withoutQuery(moduleId)
  const originals = new Originals([{ path, text }], { ...options, sourceOnly: true })
  const [original, hints] = [originals.parsed[0]!, originals.hints[0]!]
  const { root } = original
  if (!root) return undefined

  const plan = engine.plan(text, root, options.ignoreClassMethods)
  const script = { path, original, hints, items: plan }
  const layout = layOutAsWritten([script])
  const hasCode = !isEmptyLayout(layout) || (!hints.wholeFile && !isEmptyProgram(root))
  const keepsRow = hasCode && isEmptyLayout(layout) && hasEnum(script)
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
  if (!withCode) releaseTree(plan)
  if (!withCode || !hasCode) return { variant }

  const types = new Set<string>()
  visit(root, ({ type }) => void types.add(type))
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
    linking: options,
  })
  // Plugins have yet to compile this code and may act on any part of it, so its outline is one unit that any edit
  // changes.
  const counted = { code: text, plan, layout, slotMap: output.slotMap, root: options.root }
  return withOutput(variant, output, options.outlines ? wholeOutline(counted, root) : undefined)
}

/** Returns a script's items as Istanbul data with no hits. `original` must have been parsed by Babel. */
export function shapeAsWritten(path: string, original: Original & { root: Node }): FileCoverageData | undefined {
  const items = planWithIstanbul(original.text, original.root, [])
  const layout = layOutAsWritten([{ path, original, items, hints: readHints(original) }])
  return toFileCoverages(layout, emptyCounts(layout))[0]
}
