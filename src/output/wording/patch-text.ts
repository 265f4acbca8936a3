import colors from 'tinyrainbow'
import type { Patch } from '../../judge/patch/measure'
import { countLinesWithMisses } from '../../judge/patch/measure-file'
import { listed, plural, printable, TOO_LARGE_TO_COMPARE } from '../../platform/support/text'
import type { JudgedFigure } from '../../record/model/check'
import { KINDS, type Kind } from '../../record/model/figures'
import { missedOf } from '../../record/model/ratio'
import { describeBase } from './base'
import { clickablePath } from './clickable-path'
import { formatRatio, partialRemark } from './format'
import { excerptOf, labelOf, patchMissesOf, locationsOf, type PatchMiss } from './patch-misses'
import { STATUS_COLOURS } from './verdict-text'

const MAX_MISSES = 30

export const NOTHING_TO_MEASURE = 'Nothing to measure: no changed line holds code that coverage includes.'

export const hasNothingToMeasure = (patch: Patch): boolean => !patch.files.length

/** What the figures leave out or may understate, as sentences. */
export function remarksOn(patch: Patch): string[] {
  const { partial, uncompiled, outside, submodulesWithoutBase, leftOut, files } = patch
  const unmeasured = files.flatMap(file => file.unmeasuredLines).length
  const remarks = [
    patch.base.doubt,
    partial && partialRemark(partial),
    patch.projects &&
      files.some(({ misses }) => misses.length) &&
      `Only the tests of --project ${listed(patch.projects)} ran. Those of other projects may run what is missed here.`,
    uncompiled.length && `Not measured, as it did not compile: ${listed(uncompiled)}`,
    outside.length &&
      `Not measured, as no test loads code in its folder and coverage.include is not set: ${listed(outside)}`,
    submodulesWithoutBase.length &&
      `Not measured, as the submodule lacks the commit that the base has: ${listed(submodulesWithoutBase)}`,
    unmeasured &&
      `Counted as not run, as the compiled code has no counter there: code on ${plural(unmeasured, 'line')}`,
    patch.tolerate &&
      files.some(({ misses }) => misses.length) &&
      `Lines with misses: ${countLinesWithMisses(files)}, and patch.tolerate allows ${patch.tolerate}`,
    patch.tooLarge.length && `Formatting counts as a change, as ${TOO_LARGE_TO_COMPARE}: ${listed(patch.tooLarge)}`,
    leftOut.formatting && `Left out, as only the formatting changed: ${plural(leftOut.formatting, 'line')}`,
    leftOut.ignored && `Left out by ignore hints: ${plural(leftOut.ignored, 'line')}`,
  ]
  return remarks.filter(remark => typeof remark === 'string')
}

export function patchText(patch: Patch, judged: JudgedFigure[]): string {
  const output = [`${colors.blue(' % ')}Patch coverage against ${printable(describeBase(patch.base))}`]
  if (hasNothingToMeasure(patch)) output.push(NOTHING_TO_MEASURE)
  else
    output.push(
      ...KINDS.map(kind => `Changed ${kind.padEnd(10)} : ${colourOf(patch, kind, judged)(formatRatio(patch[kind]))}`),
    )
  output.push(...remarksOn(patch).map(printable))

  const misses = patchMissesOf(patch)
  if (misses.length) output.push(patch.partial ? 'Not run by the tests that ran:' : 'Not run by any test:')
  output.push(...misses.slice(0, MAX_MISSES).map(missText))
  if (misses.length > MAX_MISSES)
    output.push(`  … and ${plural(misses.length - MAX_MISSES, 'more miss')}, all listed in patch.json`)
  return output.join('\n')
}

/** A figure is yellow when code was missed and no threshold judges it. */
function colourOf(patch: Patch, kind: Kind, judged: JudgedFigure[]): (text: string) => string {
  if (!patch[kind].total) return colors.dim
  const status = judged.find(({ name }) => name === kind)?.status ?? (missedOf(patch[kind]) ? 'not judged' : 'passed')
  return colors[STATUS_COLOURS[status]]
}

function missText(miss: PatchMiss): string {
  const place = locationsOf(miss, clickablePath(miss.file.absolutePath))
  return `  ${colors.red(place)}  ${printable(labelOf(miss))}  ${colors.dim(printable(excerptOf(miss)))}`
}
