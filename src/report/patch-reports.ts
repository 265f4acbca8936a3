import { relative } from 'node:path'
import colors from 'tinyrainbow'
import type { Patch, PatchFile } from '../patch/measure'
import type { Span } from '../syntax/node'
import { formatRange, formatRatio, plural, printable, toRanges } from './format'

const MAX_PLACES = 30
const MAX_EXCERPT = 70

export interface Miss extends Span {
  file: PatchFile
  /** The line ran, but a branch arm on it did not. */
  isBranch: boolean
}

/** The changed places that no test ran: lines first, then branch arms on lines that did run. */
export function missesOf(patch: Patch): Miss[] {
  const lines = patch.files.flatMap(file =>
    toRanges(file.uncoveredLines).map(range => ({ ...range, file, isBranch: false })),
  )
  const branches = patch.files.flatMap(file => {
    const uncovered = new Set(file.uncoveredLines)
    return toRanges(file.uncoveredBranchLines.filter(line => !uncovered.has(line))).map(range => ({
      ...range,
      file,
      isBranch: true,
    }))
  })
  return [...lines, ...branches]
}

export const hasNothingToMeasure = (patch: Patch): boolean => !patch.lines.total && !patch.branches.total

export function patchText(patch: Patch): string {
  const { name, origin, mergeBase } = patch.base
  const details = `${origin ? `${origin}, ` : ''}merge base ${mergeBase.slice(0, 7)}`
  const output = [`${colors.blue(' % ')}Patch coverage against ${printable(name)} (${details})`]
  if (hasNothingToMeasure(patch)) output.push('Nothing to measure: no changed line holds code that coverage includes.')
  else
    output.push(`Changed lines    : ${formatRatio(patch.lines)}`, `Changed branches : ${formatRatio(patch.branches)}`)
  if (patch.uncompiled.length)
    output.push(`Not measured, as it did not compile: ${printable(patch.uncompiled.join(', '))}`)

  const misses = missesOf(patch)
  if (misses.length) output.push('Not run by any test:')
  for (const miss of misses.slice(0, MAX_PLACES)) {
    const path = relative(process.cwd(), miss.file.absolutePath).replace(/^\s*::/, './$&')
    const excerpt = [...(miss.file.source[miss.start - 1] ?? '').trim().slice(0, 4 * MAX_EXCERPT)]
    const shown = excerpt.length > MAX_EXCERPT ? `${excerpt.slice(0, MAX_EXCERPT).join('')}…` : excerpt.join('')
    const place = printable(`${path}:${formatRange(miss)}`)
    output.push(`  ${colors.red(place)}  ${miss.isBranch ? '(branch) ' : ''}${colors.dim(printable(shown))}`)
  }
  if (misses.length > MAX_PLACES)
    output.push(`  … and ${plural(misses.length - MAX_PLACES, 'more place')}, all listed in patch.json`)
  return output.join('\n')
}

export function patchJson({ base, lines, branches, thresholds, files, uncompiled }: Patch): string {
  const entries = files.map(({ path, lines, branches, uncoveredLines, uncoveredBranchLines }) => [
    path,
    { lines, branches, uncoveredLines, uncoveredBranchLines },
  ])
  const content = {
    version: 1,
    base: base.name,
    mergeBase: base.mergeBase,
    thresholds,
    lines,
    branches,
    files: Object.fromEntries(entries),
    uncompiled,
  }
  return `${JSON.stringify(content, null, 2)}\n`
}
