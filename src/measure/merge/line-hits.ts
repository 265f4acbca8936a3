import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { CountedItem } from '../../lines/pairing/counted-items'
import { pairWithSource } from '../../lines/pairing/pair-with-source'
import { RegionItems } from '../../lines/what-ran/region-items'
import { groupBy } from '../../platform/support/collections'
import { UNREPORTED_KEY, type FileResult } from '../../record/model/file-result'
import { CODE, codeMask } from '../../syntax/hints/code-mask'
import { readHints } from '../../syntax/hints/hints'
import { isField } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import type { Region } from '../../syntax/regions/region'
import { addHitsByKey } from '../compiled-forms/unreported-hits'
import { V8Ranges } from './v8-ranges'

/**
 * Adds V8's counts, which are by line and range, to a file's real items. Returns how many hits matched no statement on
 * their line.
 */
export function addLineHits(result: FileResult, byLines: FileCoverageData, original: Original): number {
  const file = pairWithSource(result, original)
  const { items } = file
  const regions = file.regions.all
  const links = new RegionItems(file)
  const ranges = new V8Ranges(byLines, original, regions)
  const hits = new Map<string, number>()

  function hitsAt(offset: number): number {
    const region = links.ownerAt(offset)
    const isFunctionStart = region.kind === 'function' && region.start === offset
    const count = isFunctionStart ? ranges.hitsBefore(offset) : ranges.hitsAt(offset)
    const field = instanceFieldAround(isFunctionStart ? region.parent : region)
    if (!field) return count
    const constructions = ranges.constructionsAt(field.start)
    return constructions && !isFunctionStart && ranges.hasOwnRange(offset, field) ? count : constructions
  }

  for (const { key, start } of items.statements) hits.set(key, hitsAt(start))
  for (const { type, arms } of items.branches) {
    // V8 has no range for a default value, so that arm is left as it is. The arms of an `if` are handled below.
    if (type !== 'default-arg' && type !== 'if') for (const { key, start } of arms) hits.set(key, hitsAt(start))
  }
  for (const region of regions) {
    const [item] = links.ownItems(region)
    if (item && region.kind === 'function')
      hits.set(item.key, ranges.hitsAt(region.bodyStart) && ranges.callsOf(region))
    if (item && region.kind === 'block') hits.set(item.key, ranges.hitsAt(region.start))
  }
  for (const { start, arms } of items.branches) {
    const taken = arms[1]?.isMissingElse ? hits.get(arms[0]!.key) : undefined
    if (taken !== undefined) hits.set(arms[1]!.key, Math.max(0, hitsAt(start) - taken))
  }

  addHitsByKey(result, hits)
  if (result.unreported) addHitsByKey(result.unreported, hits, UNREPORTED_KEY)

  return unpairedHits(
    byLines,
    items.statements.filter(({ isAdded }) => !isAdded),
    hits,
    original,
  )
}

/**
 * Adds up the hits of lines on which no statement took them. A line that only starts a function or a `case` has a count
 * too, and is not counted as unmatched.
 */
function unpairedHits(
  { s }: FileCoverageData,
  statements: CountedItem[],
  hits: Map<string, number>,
  { text, lines }: Original,
): number {
  let unpaired = 0
  for (const [line, starting] of groupBy(statements, ({ start }) => lines.lineAt(start))) {
    const lead = text.slice(lines.offsetAt(line, 0), starting[0]!.start)
    const opensLine = /^\s*((export\s+)?(const|let|var)\s[^=]*=\s*)?$/.test(lead)
    if (opensLine && starting.every(({ key }) => !hits.get(key))) unpaired += s[line - 1] ?? 0
  }
  return unpaired
}

function instanceFieldAround(region: Region | undefined): Region | undefined {
  if (!region || region.kind === 'function') return undefined
  const isInstanceField = region.kind === 'statement' && isField(region.node) && !region.node.static
  return isInstanceField ? region : instanceFieldAround(region.parent)
}

/** For a file whose real items cannot be known, returns V8's data as it is, less the lines that hold no code. */
export function codeLinesOnly(byLines: FileCoverageData, original: Original): FileCoverageData {
  const { lines } = original
  const mask = codeMask(original, readHints(original), [])
  for (const [id, { start }] of Object.entries(byLines.statementMap)) {
    if (mask.subarray(lines.offsetAt(start.line, 0), lines.endOf(start.line)).includes(CODE)) continue
    delete byLines.statementMap[id]
    delete byLines.s[id]
  }
  return byLines
}
