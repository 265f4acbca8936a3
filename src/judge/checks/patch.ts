import { listed, plural } from '../../platform/support/text'
import { KINDS, type Kind } from '../../record/model/figures'
import { percentOf } from '../../record/model/ratio'
import type { Patch } from '../patch/measure'
import { countLinesWithMisses } from '../patch/measure-file'
import type { PatchThresholds } from '../patch/options'
import { failedWith, finding, inFiles, notJudged, ONE_SHARD, rulingOn, type Gate, type Ruling } from './gate'
import { figureOf } from './thresholds'

const TEST_IT = 'Test the changed code that no test ran.'
const MEASURE_IT =
  'Code that is not known to have run has no counter. Move it to a module that a test imports, or leave it out ' +
  'with an ignore hint or coverage.exclude.'

export function patchGate(thresholds: PatchThresholds): Gate {
  return {
    name: 'patch',
    title: 'Patch coverage',
    rule: ({ change }) =>
      !change ? notJudged(ONE_SHARD) : 'error' in change ? failedWith(change.error) : ruleOn(change, thresholds),
  }
}

function ruleOn(patch: Patch, thresholds: PatchThresholds): Ruling {
  const { uncompiled, outside, submodulesWithoutBase, tolerate } = patch
  const kinds = KINDS.filter(kind => thresholds[kind] !== undefined)
  // Dividing last keeps a ratio that is exactly the threshold, such as 57 of 100, from falling just below it.
  const isBelow = (kind: Kind): boolean => (patch[kind].covered * 100) / patch[kind].total < thresholds[kind]!
  const linesWithMisses = countLinesWithMisses(patch.files)
  const isMissed = (kind: Kind): boolean => isBelow(kind) && !(tolerate && linesWithMisses <= tolerate)
  const allowance = tolerate ? `, or misses on at most ${plural(tolerate, 'line')}` : ''
  const places = patch.files.flatMap(({ path, misses }) =>
    misses.map(miss => ({ file: path, line: miss.ranges[0]!.start })),
  )
  const failures = kinds.filter(isMissed).map(kind => {
    const figure = `${kind} (${percentOf(patch[kind])}%)`
    const excess = tolerate ? `, and ${linesWithMisses} lines have misses where ${tolerate} may` : ''
    return finding(`Patch coverage for ${figure} does not meet threshold (${thresholds[kind]}%)${excess}`, places)
  })
  const hasUnmeasured = patch.files.some(({ unmeasuredLines }) => unmeasuredLines.length)
  const remedy = failures.length ? TEST_IT + (hasUnmeasured ? ` ${MEASURE_IT}` : '') : 'Fix or exclude that.'
  if (uncompiled.length) {
    const cause = `the changed ${uncompiled.join(', ')} did not compile`
    failures.push(finding(`Patch coverage thresholds cannot be judged, because ${cause}.`, inFiles(uncompiled)))
  }
  const unseen = (files: string[], advice: string) =>
    files.length ? [finding(`The gate does not see the change in ${listed(files)}. ${advice}`, inFiles(files))] : []
  return rulingOn({
    figures: kinds.map(kind => {
      const figure = figureOf(kind, patch[kind], thresholds[kind]!, false, isMissed(kind))
      return { ...figure, demand: figure.demand + allowance }
    }),
    failures,
    remedy,
    doubts: [
      ...(patch.base.doubt ? [finding(patch.base.doubt)] : []),
      ...unseen(outside, 'Set coverage.include, to say which files are sources.'),
      ...unseen(submodulesWithoutBase, `Run "${patch.fetchSubmodules}".`),
    ],
  })
}
