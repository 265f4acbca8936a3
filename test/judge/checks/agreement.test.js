// Random runs under random policies. Whether each should fail is worked out here, apart from the judge.
import { stripVTControlCharacters as plain } from 'node:util'
import { afterEach, expect, test } from 'vitest'
import { judge, judgeFailedRun } from '../../../src/judge/checks/judge.ts'
import { judgeSurvivors } from '../../../src/judge/checks/mutants.ts'
import { thresholdSets } from '../../../src/judge/checks/threshold-sets.ts'
import { verdictOf } from '../../../src/judge/checks/verdict.ts'
import { annotations } from '../../../src/output/reports/annotations.ts'
import { endWith } from '../../../src/output/reports/ending.ts'
import { markdownSummary } from '../../../src/output/reports/markdown.ts'
import { verdictText } from '../../../src/output/show/output.ts'
import { ROOT, runOf } from '../../support/runs.js'
import { seededBelow } from '../../support/seeded.js'
import { expectAgreement } from '../../support/verdicts.js'

const KINDS = ['lines', 'statements', 'functions', 'branches']
const ofKinds = value => Object.fromEntries(KINDS.map(kind => [kind, value]))
const LISTS = { files: [], uncompiled: [], outside: [], submodulesWithoutBase: [], tooLarge: [] }
const LOSS_LISTS = [
  'lost',
  'inherited',
  'unsteady',
  'leftReport',
  'unfollowed',
  'notInBaseline',
  'notInRun',
  'tooLarge',
  'newOnBase',
]
const NO_LOSSES = Object.fromEntries(LOSS_LISTS.map(name => [name, []]))

function randomMix(seed) {
  const below = seededBelow(seed)
  const oneIn = odds => !below(odds)
  const reasons = []
  const failsIf = (condition, reason) => condition && reasons.push(reason)

  // Half of the lines of src/b.js ran, and three quarters of all.
  const files = { 'src/a.js': { s: [1, 1, 1, 1] }, 'src/b.js': { s: [1, 1, 0, 0] } }
  const [total, ofGlob, perFile] = [
    [undefined, 60, 60, 80][below(4)],
    [undefined, undefined, 50, 51][below(4)],
    oneIn(5),
  ]
  const thresholds = { lines: total, perFile, ...(ofGlob && { 'src/b.*': { lines: ofGlob } }) }
  failsIf(total === 80 || (total && perFile), 'total')
  failsIf(ofGlob === 51, 'glob')

  const patchLimit = [undefined, undefined, 50, 90][below(4)]
  const hasPatch = patchLimit || oneIn(3)
  const figures = { ...ofKinds({ covered: 2, total: 3 }), ...LISTS, outside: oneIn(5) ? ['tool.js'] : [] }
  const patch = { ...figures, base: { name: 'main', mergeBase: 'abc' }, leftOut: {} }
  const change = hasPatch ? (oneIn(8) ? { error: 'There is no base.' } : patch) : undefined
  failsIf(change?.error || patchLimit === 90, 'patch')

  const limits = oneIn(2) ? { maxLost: oneIn(3) ? undefined : 1, required: oneIn(4) } : undefined
  const compared = { ...NO_LOSSES, commit: 'a', mergeBase: 'a', base: 'main', lostLines: below(3) }
  const totals = ofKinds({ before: patch.lines, now: patch.lines })
  const losses = limits && (oneIn(3) ? { notCompared: 'No baseline is stored.' } : { ...compared, totals })
  failsIf(losses?.notCompared ? limits.required : losses?.lostLines > limits?.maxLost, 'lost')

  const hasThresholds = Boolean(total || ofGlob)
  const hasGate = hasThresholds || patchLimit || limits?.required || limits?.maxLost
  const gaps = [
    oneIn(8) && { kind: 'does-not-compile', file: `${ROOT}/src/draft.js` },
    oneIn(8) && { kind: 'changed', file: `${ROOT}/src/b.js` },
    oneIn(12) && { kind: 'merged-data', error: 'The data is stale.' },
  ].filter(Boolean)
  for (const { kind } of gaps)
    failsIf({ 'does-not-compile': hasThresholds, 'changed': hasGate }[kind] ?? kind === 'merged-data', kind)

  const hasPassed = !oneIn(8)
  const failedFiles = hasPassed || oneIn(3) ? [] : [`${ROOT}/a.test.js`]
  failsIf(!hasPassed, 'tests')
  const survivors = oneIn(4) ? Array(below(3)).fill({ file: 'src/a.js', line: 1 }) : undefined
  const notTried = Number(oneIn(4))
  const outOfReach = oneIn(5) ? [{ file: 'src/b.js', line: 1 }] : []
  failsIf(survivors && (survivors.length > 1 || notTried || outOfReach.length), 'mutants')

  const run = runOf(files, { gaps, testsEnd: { hasPassed, failedFiles, unhandledErrors: 0 } })
  const sets = thresholdSets(thresholds, true)
  const policy = { thresholds: sets, patch: patchLimit && { lines: patchLimit }, baseline: limits, cwd: ROOT }
  const hasFigures = !failedFiles.length || oneIn(2)
  const checks = hasFigures ? judge({ run, change, losses }, policy) : judgeFailedRun(run, policy)
  if (survivors)
    checks.push(judgeSurvivors({ survivors, notTried, outOfReach, undecided: 0, unparsed: [], unsupported: [] }, 1))
  const drawn = hasFigures && { run, patch: change === patch ? patch : undefined, baseline: losses && { losses } }
  return { reasons, judged: { root: ROOT, verdict: verdictOf(checks), ...drawn } }
}

afterEach(() => void (process.exitCode = undefined))

test('every output agrees with the exit code, and that with the gates', () => {
  const seen = new Set()
  for (let seed = 0; seed < 1500; seed++) {
    const { reasons, judged } = randomMix(seed)
    const { verdict } = judged
    const [log, errors] = [[], []]
    process.exitCode = 0
    endWith(verdict, { log: text => log.push(text), error: text => errors.push(text) })
    expect([process.exitCode, errors.length > 0], `seed ${seed}: ${reasons}`).toEqual(
      reasons.length ? [1, true] : [0, false],
    )
    expectAgreement({
      exit: process.exitCode,
      verdict,
      terminal: plain(log.join('\n')),
      markdowns: [markdownSummary(judged)],
      annotations: annotations(judged).join('\n'),
      shown: plain(verdictText(verdict)),
    })
    seen.add(reasons.length > 1 ? 'several' : (reasons[0] ?? verdict.summary.split(/[:,]/)[0]))
  }
  // Each reason has been the only one, so none hides behind another.
  expect([...seen].sort()).toEqual(
    [
      ...[
        'total',
        'glob',
        'patch',
        'lost',
        'does-not-compile',
        'changed',
        'merged-data',
        'tests',
        'mutants',
        'several',
      ],
      ...['Passed', 'Nothing failed', 'The tests passed'],
    ].sort(),
  )
})

test('a verdict with thousands of findings fits in a comment, and names each check', () => {
  const files = Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`src/é${index}/<b>.js`, { s: [0] }]))
  const globs = Array.from({ length: 30 }, (_, index) => [`src/é${index}*/**`, { lines: 1, perFile: true }])
  const run = runOf(files)
  const verdict = verdictOf(judge({ run }, { thresholds: thresholdSets(Object.fromEntries(globs), true), cwd: ROOT }))
  const markdown = markdownSummary({ root: ROOT, run, verdict })
  expect(Buffer.byteLength(markdown)).toBeLessThan(60_500)
  expect(markdown.match(/^- ❌/gm)).toHaveLength(30)
  expect(markdown).toMatch(/\d+ findings left out, and listed in checks.json/)
  expect(markdown).not.toContain('<b>')
})
