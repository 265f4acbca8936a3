// What real runs say in each output. `judgedBy` holds all of them against the exit code.
import { describe, expect } from 'vitest'
import { cart, failingTest, fn, savingTest, untestedSource } from '../../support/cart.js'
import { gate, testing } from '../../support/case-parts.js'
import { hosts, test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'
import { seededBelow } from '../../support/seeded.js'
import { judgedBy, OWN_REPORTERS, statusesOf } from '../../support/verdicts.js'

const judging = (coverage, files, more) => ({
  files: { ...cart, ...files },
  coverage: { reporter: OWN_REPORTERS, ...coverage },
  ...more,
})
const run = (project, args) => judgedBy(project, options => project.run(args, options))
const check = (project, args = ['coverage']) => judgedBy(project, options => project.cli(['check', ...args], options))
const topOfSummary = project => project.read('coverage/coverage.md').split('\n').slice(0, 12).join('\n')
const LINES = { thresholds: { lines: 10 } }

describe.concurrent.each(hosts)('%s', host => {
  test('a glob threshold fails', async ({ create }) => {
    const thresholds = { 'lines': 10, 'src/cold.js': { lines: 90 } }
    const project = create(judging({ thresholds }, untestedSource('cold'), { host }))
    const { statuses, verdict } = await run(project)
    expect(statuses).toEqual(['tests: passed', 'files: passed', 'thresholds: passed', 'thresholds:src/cold.js: failed'])
    expect(topOfSummary(project)).toMatch(/❌[^]*src\/cold\.js/)
    expect((await check(project)).verdict).toEqual(verdict)
  })

  test('a failed test leaves a verdict and a record, and no figures', async ({ create }) => {
    const project = create(judging({ ...LINES, reporter: [...OWN_REPORTERS, 'json'] }, failingTest, { host }))
    const { statuses, verdict } = await run(project)
    expect([statuses, project.exists('coverage/coverage-final.json')]).toEqual([
      ['tests: failed', 'thresholds: not judged'],
      false,
    ])
    expect(verdict.checks[0].findings).toEqual([
      { message: 'Tests failed in bad.test.js', places: [{ file: 'bad.test.js' }] },
    ])
    expect((await project.cli(['check', 'coverage'])).exit).toBe(1)
    expect(project.json('coverage/checks.json')).toEqual(verdict)
  })

  const rejecting = {
    'late.test.js': testing('', `Promise.reject(new Error('late')); await new Promise(done => setTimeout(done, 20))`),
  }
  test.for([
    ['an unhandled error', rejecting, [], 1],
    ['an unhandled error that Vitest is told to ignore', rejecting, ['--dangerouslyIgnoreUnhandledErrors'], 0],
    ['no test file', {}, ['nothing'], 1],
    ['no test file, where that may pass', {}, ['nothing', '--passWithNoTests'], 0],
  ])("the tests' check follows Vitest with %s", async ([, files, args, expected], { create }) => {
    const project = create(judging({ reporter: ['markdown'] }, files, { host }))
    const { exit } = await project.run(args)
    const status = expected ? 'failed' : 'passed'
    expect([exit, statusesOf(project.json('coverage/checks.json'))]).toEqual([expected, [`tests: ${status}`]])
  })

  test('a source that is saved while the tests run fails the gate, and so does its record', async ({ create }) => {
    const project = create(judging(gate(), savingTest, { host }))
    startRepository(project.root)
    const { statuses, output } = await run(project)
    expect(statuses).toEqual(['tests: passed', 'files: failed', 'patch: failed'])
    expect(output).toContain('ERROR: The tests ran another text of src/cart.js')
    const checked = await project.cli(['check', 'coverage'])
    expect([checked.exit, checked.output]).toEqual([1, expect.stringContaining('is stale: src/cart.js')])
  })
})

describe.concurrent('on any version', () => {
  test('a failed test fails the verdict, although the thresholds are met', async ({ create }) => {
    const project = create(judging({ ...LINES, reportOnFailure: true }, failingTest))
    expect((await run(project)).statuses).toEqual(['tests: failed', 'files: passed', 'thresholds: passed'])
    expect(topOfSummary(project)).toContain('❌')
  })

  test('a config for upstream gets no new file, and loses the verdict of an earlier run', async ({ create }) => {
    const project = create(judging({ ...LINES, clean: false, reporter: ['json'] }))
    await project.run(['--coverage.reporter=markdown'])
    expect(project.exists('coverage/checks.json')).toBe(true)
    const { stdout } = await project.run()
    expect([project.exists('coverage/checks.json'), project.exists('coverage/record.jsonl')]).toEqual([false, false])
    expect(stdout).toMatch(/Verdict: ✓ Passed: 3 of 3 checks passed\n$/)
  })

  test('a report that cannot be written fails the verdict', async ({ create }) => {
    const broken = { 'broken.js': `export default class { execute() { throw new Error('no paper') } }` }
    const project = create(judging({ ...LINES, reporter: ['markdown', './broken.js'] }, broken))
    expect((await project.run()).exit).toBe(1)
    expect(statusesOf(project.json('coverage/checks.json'))).toContain('reports: failed')
    expect(topOfSummary(project)).toMatch(/^## ❌[^]*no paper/)
  })

  test('mutate fails after a green run, and the next one passes again', async ({ create }) => {
    const project = create(judging({ reporter: ['json', ...OWN_REPORTERS], thresholds: { lines: 100 } }))
    const mutate = (...args) =>
      judgedBy(project, options => project.cli(['mutate', 'src', '--max-survivors=0', ...args], options))
    const { statuses } = await run(project)
    expect((await mutate('--budget=0.01')).statuses).toEqual([...statuses, 'mutants: failed'])
    expect(topOfSummary(project)).toContain('❌')
    expect((await project.cli(['merge', 'coverage', '--out', '../merged', '--reporter', 'text'])).exit).toBe(0)
    expect((await mutate()).statuses).toEqual([...statuses, 'mutants: passed'])

    expect((await project.cli(['mutate', '--max-survivors=0', '--base', 'nowhere'])).exit).toBe(1)
    expect(statusesOf(project.json('coverage/checks.json'))).toEqual([...statuses, 'mutants: failed'])
  })

  test('mutate keeps a failure of the coverage run, and redraws a report that a flag asked for', async ({ create }) => {
    const project = create(judging({ reporter: ['text'], thresholds: { lines: 100 } }, untestedSource('cold')))
    const mutate = () => project.cli(['mutate', 'src/cart.js:2', '--max-survivors=0'])
    const statuses = () => statusesOf(project.json('coverage/checks.json'))
    await mutate()
    expect(statuses()).toEqual(['coverage: not judged', 'mutants: passed'])

    await project.run()
    expect(await mutate()).toMatchObject({ exit: 0, stdout: expect.stringMatching(/coverage run's[^]*Failed: 1 of 4/) })
    expect(statuses()).toEqual(['tests: passed', 'files: passed', 'thresholds: failed', 'mutants: passed'])

    await project.run(['--coverage.reporter=markdown', '--coverage.thresholds.lines=1'])
    await project.cli(['mutate', 'src', '--max-survivors=0', '--budget=0'])
    expect(topOfSummary(project)).toMatch(/^## ❌ Failed: 1 of 4/)
  })

  test('mutate shows no pass that is out of date, or that rests on no file', async ({ create }) => {
    const project = create(judging({ thresholds: { lines: 100 } }))
    startRepository(project.root)
    const mutate = () => judgedBy(project, options => project.cli(['mutate', '--max-survivors=0'], options))
    await project.run()
    project.remove('refund.test.js')
    expect((await mutate()).statuses).toEqual(['coverage: not judged', 'mutants: passed'])

    project.configure({ coverage: { include: ['source/**'] } })
    expect(await project.cli(['mutate', '--max-survivors=0'])).toMatchObject({
      exit: 1,
      output: expect.stringMatching(/coverage.include .* matches no file/),
    })
  })

  test.for([1, 2, 3, 4, 5, 6, 7, 8])('a random mix of gates and failures, with seed %i', async (seed, { create }) => {
    const below = seededBelow(seed * 7)
    const has = Object.fromEntries(
      ['perFile', 'glob', 'patch', 'maxLost', 'newCode', 'lostTest', 'draft', 'failure', 'reportOnFailure'].map(
        name => [name, !below(['draft', 'failure', 'perFile'].includes(name) ? 4 : 2)],
      ),
    )
    const thresholds = { lines: 20, perFile: has.perFile, ...(has.glob && { 'src/cart.js': { lines: 100 } }) }
    const istanbul = { ...(has.patch && gate().istanbul), baseline: { maxLost: has.maxLost ? 0 : undefined } }
    const project = create(judging({ thresholds, istanbul, reportOnFailure: has.reportOnFailure }))
    startRepository(project.root)
    await project.run()
    if (has.lostTest) project.remove('refund.test.js')
    project.write({
      'src/cart.js': `${cart['src/cart.js']}// Edited\n`,
      ...(has.newCode && { 'src/mine.js': fn('mine', 'n') }),
      ...(has.draft && { 'src/draft.js': '(' }),
      ...(has.failure && failingTest),
    })
    const fails =
      has.draft ||
      has.failure ||
      (has.newCode && (has.perFile || has.patch)) ||
      (has.lostTest && (has.glob || has.maxLost))
    const { exit, verdict } = await run(project)
    expect(exit, JSON.stringify(has)).toBe(Number(fails))
    expect(await check(project)).toMatchObject({ exit, verdict })
  })
})
