import { readFileSync } from 'node:fs'
import { expect } from 'vitest'
import { traitsOf } from '../../../src/platform/vitest/version.ts'
import { judge } from '../../../src/judge/checks/judge.ts'
import { thresholdSets } from '../../../src/judge/checks/threshold-sets.ts'
import { hosts, test } from '../../support/harness.js'
import { ROOT, runOf } from '../../support/runs.js'
import { seededBelow } from '../../support/seeded.js'
import { statusesOf } from '../../support/verdicts.js'

const NAMES = ['.hidden/a.ts', 'lib/é b.ts', 'src/a.ts', 'src/b.js', 'src/deep/c.ts']
const GLOBS = ['src/**', '**/*.ts', 'src/a.ts', '*.ts', '**/{a,b}.*', '!src/**', 'nothing/**', './src/*']
const LIMITS = [0, 1, 33.33, 33.34, 50, 66.66, 66.67, 99.9, 100, 101, -1, -2, -5, '60', null, 'x']

function randomCase(seed) {
  const below = seededBelow(seed)
  const pick = list => list[below(list.length)]
  const some = (list, odds) => list.filter(() => !below(odds))
  const hits = () => Array.from({ length: below(7) }, () => below(3))
  const limits = () => ({
    ...Object.fromEntries(some(['lines', 'statements', 'functions', 'branches'], 2).map(kind => [kind, pick(LIMITS)])),
    ...(!below(8) && { 100: !below(3) }),
  })
  const entry = () => ({ ...limits(), ...(!below(2) && { perFile: pick([true, true, false, limits()]) }) })
  return {
    thresholds: { ...entry(), ...Object.fromEntries(some(GLOBS, 4).map(glob => [glob, entry()])) },
    hits: Object.fromEntries(NAMES.filter(() => below(3)).map(name => [name, { s: hits(), f: hits(), b: hits() }])),
  }
}

test.for(hosts)("the errors and the verdict are Vitest's own, on %s", async (host, { create }) => {
  const project = create({
    host,
    files: { 'oracle.js': readFileSync(new URL('vitest-thresholds.js', import.meta.url)) },
  })
  const { root } = project
  const cases = Array.from({ length: 500 }, (_, seed) => randomCase(seed))
  const dataOf = ({ hits }) =>
    Object.fromEntries(Array.from(runOf(hits, {}, root).files, ([path, { data }]) => [path, data]))
  project.write({ 'cases.json': JSON.stringify(cases.map(one => ({ ...one, files: dataOf(one) }))) })
  const { stdout, output } = await project.node(['oracle.js'])
  expect(stdout, output).toMatch(/^\[/)
  const expected = JSON.parse(stdout)

  const { hasPerFileSets } = traitsOf(`${host.slice(1)}.2.0`)
  expected.forEach(({ errors, hasFailed, resolved }, seed) => {
    const policy = { thresholds: thresholdSets(resolved, hasPerFileSets), cwd: root }
    // In a whole run, a threshold that matches no file fails, which it does not for Vitest.
    const run = runOf(cases[seed].hits, { isNarrowed: true }, root)
    const failed = judge({ run }, policy).filter(({ status }) => status === 'failed')
    const own = failed.flatMap(({ findings }) => findings.map(({ message }) => `ERROR: ${message}`))
    expect([own, failed.length > 0], JSON.stringify(cases[seed])).toEqual([errors, hasFailed])
  })
  expect(new Set(expected.map(({ hasFailed }) => hasFailed)).size).toBe(2)
})

const checksOf = (thresholds, { hasPerFileSets = true, files = { 'src/a.ts': { s: [1] } }, ...facts } = {}) =>
  judge({ run: runOf(files, facts) }, { thresholds: thresholdSets(thresholds, hasPerFileSets), cwd: ROOT }).slice(2)

test.for([
  [{ 'lib/**': { lines: 90 } }, { isNarrowed: true }, 'No measured file matches "lib/**"'],
  [{ lines: 90 }, { files: {}, filter: 'tests were filtered by name' }, 'No file was measured'],
  [{ lines: 90 }, { gaps: [{ kind: 'inexact', file: `${ROOT}/src/a.ts` }] }, 'The figures lack what ran in src/a.ts'],
  [{ line: 90 }, {}, 'Vitest does not read line as a limit'],
  [{ lines: 'most' }, {}, 'Vitest does not read lines as a limit'],
  [{ 'src/**': 90 }, {}, 'Vitest does not read src/** as a limit'],
  [{ 'src/**': { lines: '90' } }, {}, 'Vitest does not read lines as a limit'],
  [{ 'src/**': { lines: 90, perFile: true } }, { hasPerFileSets: false }, 'Vitest does not read perFile'],
])('%j holds no figure to its limit, so it is not judged', ([thresholds, options, reason]) => {
  const [check, ...others] = checksOf(thresholds, options)
  expect([check.status, check.findings[0].message, others]).toEqual(['not judged', expect.stringContaining(reason), []])
  expect(check.figures.filter(({ status }) => status === 'passed')).toEqual([])
})

test.for([
  [{ 'lib/**': { lines: 90 } }, {}],
  [{ lines: 90 }, { files: {} }],
])('%j over no file fails a whole run, and names the option', ([thresholds, options]) => {
  expect(checksOf(thresholds, options)).toMatchObject([
    { status: 'failed', findings: [{ message: expect.stringContaining('coverage.include') }] },
  ])
})

test("a gate in a project's config is not judged", () => {
  const checks = judge({ run: runOf({}) }, { thresholds: [], projectsWithGates: ['shop'], cwd: ROOT })
  expect(checks.at(-1)).toMatchObject({ name: 'project:shop', status: 'not judged' })
})

test('each set is a check, and a file that misses its limit is a finding', () => {
  const files = { 'src/a.ts': { s: [1, 1, 1] }, 'src/b.ts': { s: [1, 1, 0] } }
  const checks = checksOf({ 'lines': 75, 'perFile': { statements: 70 }, 'src/a.ts': { 100: true } }, { files })
  expect(statusesOf({ checks })).toEqual([
    'thresholds: passed',
    'per-file-thresholds: failed',
    'thresholds:src/a.ts: passed',
  ])
  expect(checks[0].figures).toEqual([
    { name: 'lines', covered: 3, total: 4, value: 75, limit: 75, demand: '75%', status: 'passed' },
  ])
  expect(checks[1].findings.map(({ places }) => places)).toEqual([[{ file: 'src/b.ts' }]])
})
