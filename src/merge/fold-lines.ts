import type { FileCoverageData } from 'istanbul-lib-coverage'
import { armKey, functionKey } from '../model/istanbul-data'
import { marksOf } from '../model/marks'
import type { FileResult } from '../model/outcome'
import { RegionMarks } from '../model/region-marks'
import { CODE, codeMask } from '../syntax/code-mask'
import { readHints } from '../syntax/hints'
import type { Original } from '../syntax/original'
import { regionsOf } from '../syntax/regions'
import { V8Ranges } from './v8-ranges'

/** Adds the counts of data by lines to a file's real items, of which it adds none. */
export function foldLines({ data }: FileResult, byLines: FileCoverageData, original: Original): void {
  const regions = regionsOf(original)
  const marks = marksOf(data, original)
  const links = new RegionMarks(regions, marks)
  const ranges = new V8Ranges(byLines, original, regions)
  const hits = new Map<string, number>()

  function hitsAt(offset: number): number {
    const { kind, start } = links.ownerAt(offset)
    return kind === 'function' && start === offset ? ranges.hitsBefore(offset) : ranges.hitsAt(offset)
  }

  for (const { key, start } of marks.statements) hits.set(key, hitsAt(start))
  for (const { type, arms } of marks.branches) {
    // V8 has no range for a default value. The arms of an `if` follow below.
    if (type !== 'default-arg' && type !== 'if') for (const { key, start } of arms) hits.set(key, hitsAt(start))
  }
  for (const region of regions) {
    const [mark] = links.ownMarks(region)
    if (mark && region.kind === 'function')
      hits.set(mark.key, ranges.hitsAt(region.bodyStart) && ranges.callsOf(region))
    if (mark && region.kind === 'block') hits.set(mark.key, ranges.hitsAt(region.start))
  }
  for (const { start, arms } of marks.branches) {
    const taken = arms[1]?.isMissingElse ? hits.get(arms[0]!.key) : undefined
    if (taken !== undefined) hits.set(arms[1]!.key, Math.max(0, hitsAt(start) - taken))
  }

  for (const id in data.s) data.s[id]! += hits.get(id) ?? 0
  for (const id in data.f) data.f[id]! += hits.get(functionKey(id)) ?? 0
  for (const id in data.b) data.b[id] = data.b[id]!.map((count, arm) => count + (hits.get(armKey(id, arm)) ?? 0))
}

/** For a file whose real items cannot be known: the data as it is, less the lines that hold no code. */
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
