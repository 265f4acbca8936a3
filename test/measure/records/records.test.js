import { cpSync } from 'node:fs'
import { describe, expect } from 'vitest'
import { cart, fn, untestedSource } from '../../support/cart.js'
import { gate, testing } from '../../support/case-parts.js'
import { test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'
import { statusesOf } from '../../support/verdicts.js'

const recording = (coverage = {}, more = {}) => ({
  files: cart,
  coverage: { reporter: ['record', 'json'], thresholds: { lines: 50 }, ...coverage },
  ...more,
})
const check = (project, ...args) => project.cli(['check', ...(args.length ? args : ['coverage'])])
const says = (exit, words) => ({ exit, output: expect.stringMatching(words) })
const statuses = project => statusesOf(project.json('coverage/checks.json'))

describe.concurrent('check', () => {
  test('writes the reports that the run wrote, in another checkout too', async ({ create }) => {
    const reporter = ['record', 'json', 'lcovonly', 'markdown']
    const options = { fixture: 'shop', coverage: { reporter, istanbul: { perTest: true, patch: { base: 'main' } } } }
    const project = create({ ...options, name: 'repo/packages/shop' })
    const cartText = project.read('src/cart.ts')
    project.write({ 'src/cart.ts': '' })
    startRepository(project.path('../..'))
    project.write({ 'src/cart.ts': cartText })
    await project.measure()
    const record = project.read('coverage/record.jsonl')
    expect(record).toContain('{"path":"packages/shop/src/cart.ts",')
    for (const secret of [project.parent, 'HALF', 'sum'])
      expect(record.replaceAll('checksum', '')).not.toContain(secret)

    const other = create({ name: 'elsewhere/packages/shop' })
    cpSync(project.path('../..'), other.path('../..'), { recursive: true })
    other.remove('coverage')
    other.remove('node_modules/.cache')
    other.write({
      '../downloads/unit/record.jsonl': `\uFEFF${record.replaceAll('\n', '\r\n')}`,
      '../downloads/copy/record.jsonl': record,
    })
    expect((await check(other, '../down*')).exit).toBe(0)
    for (const name of ['checks.json', 'coverage-final.json', 'lcov.info', 'coverage.md', 'patch.json', 'tests.json'])
      expect(other.read(`coverage/${name}`).replaceAll(other.root, project.root), name).toBe(
        project.read(`coverage/${name}`),
      )
    expect(other.exists('coverage/record.jsonl')).toBe(false)
    expect((await other.cli(['show'])).stdout).toBe((await project.cli(['show'])).stdout)
  })

  test('refuses a record that is missing, damaged or newer, and leaves no pass behind', async ({ create }) => {
    const project = create(recording({ reporter: ['record', 'json', 'markdown'] }))
    await project.measure()
    const record = project.read('coverage/record.jsonl')
    project.write({
      'cut/record.jsonl': record.slice(0, record.lastIndexOf('{')),
      'newer/record.jsonl': record.replace('"version":1', '"version":2'),
      'empty/lcov.info': '',
    })
    for (const [pattern, words] of [
      ['cut', /cut.record.jsonl is truncated or damaged/],
      ['newer', /newer.record.jsonl has format version 2. Update/],
      ['{coverage,empty}', /empty holds no record.jsonl/],
      ['none/*', /"none\/\*" matches no record/],
    ]) {
      expect(await check(project, 'coverage', pattern)).toMatchObject(says(1, words))
      expect(statuses(project)).toEqual(['records: failed', 'thresholds: not judged'])
    }
    expect(project.read('coverage/coverage.md')).toMatch(/^## ❌/)
    expect(Object.keys(project.coverage())).toEqual(['src/cart.js'])
  })

  test('refuses a record that does not fit the checkout', async ({ create }) => {
    const project = create(recording())
    await project.measure()
    project.write({
      'src/notes.md': 'prose',
      'src/types.ts': 'export type A = 1\n',
      'src/cart.js': `\uFEFF${cart['src/cart.js']}`,
    })
    expect((await check(project)).exit).toBe(0)
    project.write(untestedSource('mine'))
    expect(await check(project)).toMatchObject(says(1, /No record holds src\/mine.js,/))
    project.remove('refund.test.js')
    project.remove('src/cart.js')
    expect(await check(project)).toMatchObject(says(1, /is stale: src\/cart.js, refund.test.js are not/))
  })

  test("follows its own config's patterns, and never judges nothing", async ({ create }) => {
    const files = { ...cart, ...untestedSource('cold'), 'src/draft.js': '(' }
    const project = create(recording({ thresholds: { lines: 100 } }, { files }))
    expect((await project.run()).exit).toBe(1)
    expect((await check(project, 'coverage', '--coverage.exclude=src/{cold,draft}.js')).exit).toBe(0)
    expect(await check(project, 'coverage', '--coverage.include=lib/**')).toMatchObject(
      says(1, /select none of the files/),
    )
  })

  test('joins shards, and wants them all', async ({ create }) => {
    const project = create(recording({ thresholds: undefined, istanbul: { perTest: true, baseline: true } }))
    startRepository(project.root)
    for (const shard of [1, 2]) await project.run([`--shard=${shard}/2`, `--coverage.reportsDirectory=shards/${shard}`])
    expect(await check(project, 'shards/1')).toMatchObject(says(1, /the record of shard 2\/2 is missing/))
    project.remove('coverage')
    expect(await check(project, 'shards', '--coverage.thresholds.100')).toMatchObject(says(0, /This run was stored/))
    expect(project.json('coverage/checks.json').partial).toBeUndefined()
    expect((await project.cli(['who', 'src/cart.js', '--files'])).stdout).toBe('add.test.js\nrefund.test.js\n')

    project.write({ 'new.test.js': cart['add.test.js'] })
    expect(await check(project, 'shards')).toMatchObject(says(0, /partial, as only 2 of 3 test files ran/))
  })

  test('does not compare a run with the baseline that it stored itself', async ({ create }) => {
    const project = create(recording({ istanbul: { perTest: true, baseline: { maxLost: 0 } } }))
    const { git, commit } = startRepository(project.root)
    git('checkout', 'main')
    await project.measure()
    expect(statuses(project)).toContain('lost-coverage: not judged')
    project.remove('refund.test.js')
    commit()
    expect((await project.run()).exit).toBe(1)
    const verdict = project.read('coverage/checks.json')
    for (let time = 0; time < 2; time++) {
      expect(await check(project)).toMatchObject(
        says(1, /was run by refund.test.js > t \(gone\)[^]*ERROR: Coverage was lost/),
      )
      expect(project.read('coverage/checks.json')).toBe(verdict)
    }
  })

  test("adds other tools' data once", async ({ create }) => {
    const project = create(recording())
    const { 'src/cart.js': alone } = await project.measure()
    project.write({ 'other/data.json': project.read('coverage/coverage-final.json') })
    const merging = '--coverage.istanbul.mergeWith=other'
    await check(project, 'coverage', merging)
    expect([alone.lines, project.coverage()['src/cart.js'].lines]).toEqual([
      { 2: 1, 5: 1 },
      { 2: 2, 5: 2 },
    ])
    await project.run([merging])
    await check(project, 'coverage', merging)
    expect(project.coverage()['src/cart.js'].lines).toEqual({ 2: 2, 5: 2 })
  })

  test("judges a package's record from the repository's root, which needs no config", async ({ create }) => {
    const project = create(recording({}, { name: 'packages/shop' }))
    startRepository(project.parent)
    project.write({ 'src/cart.js': cart['src/cart.js'] + fn('tax', 'n') })
    await project.measure()
    const flags = ['--coverage.istanbul.patch.thresholds.lines=100', '--coverage.reporter=lcovonly']
    const result = await project.cli(['check', 'packages/*/coverage', ...flags], { cwd: project.parent })
    expect(result).toMatchObject(says(1, /packages\/shop\/src\/cart.js:7-9/))
    expect(project.read('../../coverage/lcov.info')).toContain('SF:packages/shop/src/cart.js')
  })

  test('takes the records of all projects for a whole run', async ({ create }) => {
    const projects = ['add', 'refund'].map(name => ({ test: { name, include: [`${name}.test.js`] } }))
    const project = create(recording({ istanbul: { baseline: { maxLost: 0 } } }, { test: { projects } }))
    const { git } = startRepository(project.root)
    git('checkout', 'main')
    await project.measure()
    git('checkout', '-b', 'loss')
    project.write({ 'refund.test.js': cart['add.test.js'] })
    for (const name of ['add', 'refund'])
      await project.run(['--project', name, `--coverage.reportsDirectory=coverage/${name}`])
    expect(await check(project, 'coverage/add')).toMatchObject(
      says(0, /Not compared with a baseline. No baseline is stored/),
    )
    expect(await check(project, 'coverage/{add,refund}')).toMatchObject(says(1, /ERROR: Coverage was lost/))
  })

  test('refuses a record whose test file was saved as it ran, unless that was a snapshot', async ({ create }) => {
    const project = create(recording())
    project.write({ 'own.test.js': testing('', 'expect([1]).toMatchInlineSnapshot()') })
    await project.measure(['--update'])
    expect((await check(project)).exit).toBe(0)
    project.write({ 'own.test.js': testing(`import fs from 'node:fs'`, `fs.appendFileSync('own.test.js', 'throw 1')`) })
    await project.measure()
    expect(await check(project)).toMatchObject(says(1, /is stale: own.test.js is not/))
  })

  test('narrows the totals to coverage.changed', async ({ create }) => {
    const project = create(recording({ thresholds: { lines: 100 } }, { files: { ...cart, ...untestedSource('cold') } }))
    startRepository(project.root)
    project.write({ 'src/cart.js': `// Prices\n${cart['src/cart.js']}` })
    expect((await project.run()).exit).toBe(1)
    expect((await check(project, 'coverage', '--coverage.changed')).exit).toBe(0)
    expect(Object.keys(project.coverage())).toEqual(['src/cart.js'])
  })

  test('finds no earlier verdict after a run with a bad option', async ({ create }) => {
    const project = create(recording())
    await project.measure()
    expect((await project.run(['--coverage.istanbul.pach'])).exit).toBe(1)
    expect(project.exists('coverage/checks.json')).toBe(false)
    expect((await project.cli(['show'])).output).not.toContain('Verdict')
  })

  test('keeps the limits of the config under a bare flag, and refuses bad usage', async ({ create }) => {
    const project = create(recording(gate()))
    startRepository(project.root)
    project.write(untestedSource('mine'))
    await project.run()
    expect(await check(project, '--coverage', 'coverage', '--coverage.istanbul.patch')).toMatchObject(
      says(1, /ERROR: Patch/),
    )
    expect(await project.cli(['check'])).toMatchObject(says(2, /at least one folder/))
    expect(await check(project, 'coverage', '--thresholds.lines=1')).toMatchObject(says(2, /Unknown option/))
    expect(await check(project, 'coverage', '--coverage.istanbul.pach')).toMatchObject(
      says(1, /^vitest-istanbul: .*pach is not/),
    )
  })
})
