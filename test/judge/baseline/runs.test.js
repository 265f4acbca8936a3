// Which runs are stored and compared, and with what.
import { readdirSync, readFileSync } from 'node:fs'
import { gunzipSync, gzipSync } from 'node:zlib'
import { describe, expect } from 'vitest'
import { BASELINES, cart, cartProject, cartTests, compared, placesOf, withBaseline } from '../../support/baseline.js'
import { hosts, spec, test } from '../../support/harness.js'
import { gitIn, startRepository } from '../../support/repository.js'

const withoutRefunds = { 'cart.test.ts': cartTests({ refunds: false }) }
const REFUND = ['src/cart.ts:10,11,12 function']
const second = { 'src/b.ts': 'export const b = () => 1\n', 'b.test.ts': spec('b', 'b()', './src/b') }
const storedIn = (project, dir = BASELINES) => (project.exists(dir) ? readdirSync(project.path(dir)) : [])
const REQUIRED = '--coverage.istanbul.baseline.required'

describe.concurrent('the gate', () => {
  test('maxLost is the number of lines that may be lost, and ignore takes globs', async ({ create }) => {
    const project = await withBaseline(create(cartProject(true, { files: second })))
    project.write(withoutRefunds)
    project.remove('b.test.ts')
    const exitWith = async (...flags) =>
      (await project.run(flags.map(flag => `--coverage.istanbul.baseline.${flag}`))).exit
    expect([await exitWith(), await exitWith('maxLost=4'), await exitWith('maxLost=3')]).toEqual([0, 0, 1])

    const flags = ['maxLost=1', 'ignore=**/cart.*'].map(flag => `--coverage.istanbul.baseline.${flag}`)
    const { exit, output, lost } = await compared(project, flags)
    expect([exit, placesOf(lost)]).toEqual([0, ['src/b.ts:1 file']])
    expect(output).toContain('Left out by baseline.ignore: 3 lost lines')
  })

  test("a bare flag keeps the config's limit", async ({ create }) => {
    const project = await withBaseline(create(cartProject({ maxLost: 0 })))
    project.write(withoutRefunds)
    expect((await project.run(['--coverage.istanbul.baseline'])).exit).toBe(1)
  })

  test('code that has come and gone is unsteady, and fails nothing', async ({ create }) => {
    const flaky = `${cartTests({ refunds: false })}test('sometimes', () => { if (!process.env.OFF) cart.refund(1) })`
    const project = await withBaseline(create(cartProject({ maxLost: 0 }, { files: { 'cart.test.ts': flaky } })))
    project.git('checkout', 'main')
    const off = { env: { OFF: '1' } }
    project.write({ 'notes.md': 'one' })
    project.commit()
    expect(placesOf((await compared(project, [], off)).lost)).toEqual(REFUND)
    project.write({ 'src/cart.ts': `\n${cart}` })
    project.commit()
    await project.run()

    project.write({ 'src/cart.ts': cart })
    const { exit, output, lost, unsteady } = await compared(project, [], off)
    expect([exit, lost, placesOf(unsteady)]).toEqual([0, [], REFUND])
    expect(output).toContain('Unsteady, so not counted as lost: 3 lines')
  })

  test('two runs of one commit that disagree make the code unsteady', async ({ create }) => {
    const flaky = `${cartTests({ refunds: false })}test('sometimes', () => { if (!process.env.OFF) cart.refund(1) })`
    const project = await withBaseline(create(cartProject({ maxLost: 0 }, { files: { 'cart.test.ts': flaky } })))
    const off = { env: { OFF: '1' } }
    expect(await compared(project, [], off)).toMatchObject({ exit: 0, lost: [] })
    await project.run()
    project.write({ 'notes.md': 'one' })
    const { exit, unsteady } = await compared(project, [], off)
    expect([exit, placesOf(unsteady)]).toEqual([0, REFUND])
  })
})

describe.concurrent('a run that cannot be compared says why, and passes unless required is set', () => {
  async function expectNotCompared(project, reason, args = []) {
    const { exit, output, notCompared } = await compared(project, args)
    expect([exit, notCompared]).toEqual([0, expect.stringContaining(reason)])
    expect(output).toContain(`Not compared with a baseline. ${notCompared}`)
    const required = await project.run([...args, REQUIRED])
    expect([required.exit, required.output]).toEqual([1, expect.stringContaining('baseline.required is set, but')])
  }

  test.for(hosts)('a partial run (%s)', async (host, { create }) => {
    const project = await withBaseline(create(cartProject({ maxLost: 0 }, { host, files: second })))
    project.commit()
    await expectNotCompared(project, 'only 1 of 2 test files ran', ['b.test.ts'])
    const reasonWith = async (...args) => (await compared(project, args)).notCompared
    expect(await reasonWith('-t', 'sums')).toContain('a filter or an .only left tests out')
    expect(storedIn(project)).toHaveLength(1)
    project.write({ 'src/b.ts': 'export const b = () => 2\n' })
    expect(await reasonWith('--changed')).toContain('The run is partial')
    expect(await reasonWith('--exclude', 'cart.test.ts')).toContain('another setting of --exclude')
  })

  test('a run with a failed test', async ({ create }) => {
    const project = await withBaseline(create(cartProject({ maxLost: 0 }, { coverage: { reportOnFailure: true } })))
    project.write({ 'cart.test.ts': cartTests().replace('cart.refund', 'cart.missing') })
    project.commit()
    const { output, notCompared } = await compared(project)
    expect(notCompared).toContain('Tests failed')
    expect(output).not.toContain('Coverage was lost')
    expect(storedIn(project)).toHaveLength(1)
  })

  test('a baseline that is damaged, or of a later version', async ({ create }) => {
    const project = await withBaseline(create(cartProject({ maxLost: 0 })))
    project.write(withoutRefunds)
    const file = `${BASELINES}/${storedIn(project)[0]}`
    const whole = readFileSync(project.path(file))
    const stored = JSON.parse(gunzipSync(whole))
    project.write({ [file]: whole.subarray(0, -9) })
    await expectNotCompared(project, 'is damaged. Run that commit again')
    const reasonWith = async content => {
      project.write({ [file]: gzipSync(JSON.stringify(content)) })
      return (await compared(project)).notCompared
    }
    expect(await reasonWith({ ...stored, version: 3 })).toContain('has format version 3. Update vitest-istanbul')
    expect(await reasonWith({ ...stored, sets: [] })).toContain('is damaged')
  })

  test('a baseline that was made with other options', async ({ create }) => {
    const project = await withBaseline(create(cartProject({ maxLost: 0 })))
    project.write(withoutRefunds)
    await expectNotCompared(project, 'another setting of shortCircuits', ['--coverage.istanbul.shortCircuits'])
    const { lost } = await compared(project, ['--coverage.istanbul.engine=oxc', '--coverage.istanbul.perTest'])
    expect(placesOf(lost)).toEqual(REFUND)
  })

  test('no baseline, while no commit fails the gate', async ({ create }) => {
    const project = create(cartProject({ maxLost: 0 }))
    gitIn(project.root)('init')
    expect(await compared(project)).toMatchObject({ exit: 1, notCompared: expect.stringContaining('no commit yet') })
    project.remove('.git')
    startRepository(project.root)
    project.write({ 'notes.md': '' })
    await expectNotCompared(project, 'No baseline is stored for the merge base')
  })
})

describe.concurrent('storing', () => {
  test('only a clean commit is stored, and what runs write does not make it dirty', async ({ create }) => {
    const project = create(cartProject({ dir: 'kept' }, { istanbul: { incremental: { dir: 'records' } } }))
    const { commit } = startRepository(project.root)
    project.write({ 'extra.test.ts': cartTests() })
    expect((await project.run()).output).toContain('not stored. The working tree is not clean: extra.test.ts. Commit')
    project.remove('extra.test.ts')
    project.write({ 'src/cart.ts': `${cart}\n` })
    expect((await project.run()).output).toContain('not stored. The working tree is not clean: src/cart.ts.')
    expect(storedIn(project, 'kept')).toEqual([])
    project.remove('records')
    commit()
    for (let run = 0; run < 2; run++) expect((await project.run()).output).toContain('This run was stored')
    expect(storedIn(project, 'kept')).toHaveLength(1)
  })

  test('a baseline has no absolute path or source text, and old ones are pruned', async ({ create }) => {
    const named = `${cartTests()}test(import.meta.filename, () => { cart.refund(1) })`
    const project = create(cartProject(true, { files: { 'cart.test.ts': named }, istanbul: { perTest: true } }))
    await withBaseline(project)
    const [name] = storedIn(project)
    const text = gunzipSync(readFileSync(project.path(`${BASELINES}/${name}`))).toString()
    for (const secret of [project.parent, 'amount', 'HALF']) expect(text).not.toContain(secret)

    const others = Array.from({ length: 25 }, (_, index) => name.replace(/^\w+/, String(index).padStart(40, 'a')))
    project.write(Object.fromEntries([...others, 'mine.txt'].map(other => [`${BASELINES}/${other}`, ''])))
    project.commit()
    await project.run()
    expect(storedIn(project)).toHaveLength(21)
    expect(storedIn(project)).toEqual(expect.arrayContaining([name, 'mine.txt']))
  })

  test('a run with other flags does not replace the baseline of its commit', async ({ create }) => {
    const project = await withBaseline(create(cartProject(true, { files: second })))
    expect((await project.run(['--coverage.include=src/b.ts'])).output).toContain('measured more files')
    await project.run(['--coverage.istanbul.shortCircuits'])
    project.write(withoutRefunds)
    expect(placesOf((await compared(project)).lost)).toEqual(REFUND)
  })

  test('a file that the baseline did not measure is named', async ({ create }) => {
    const project = await withBaseline(create(cartProject(true, { files: second })), ['--coverage.include=src/b.ts'])
    project.write({ 'src/new.ts': cart })
    expect((await compared(project)).output).toContain('as the baseline did not measure it: src/cart.ts\n')
  })

  test('a folder that cannot be written gets a warning', async ({ create }) => {
    const project = create(cartProject({ dir: 'cart.test.ts/kept' }))
    startRepository(project.root)
    const { exit, output } = await project.run()
    expect([exit, output]).toEqual([0, expect.stringContaining('[baseline-not-saved]')])
  })

  test.for([
    [{ maxLost: -1 }, 'coverage.istanbul.baseline.maxLost must be a whole number of 0 or more'],
    [{ dir: 'coverage/kept' }, 'coverage.istanbul.baseline.dir is inside coverage.reportsDirectory'],
  ])('%j is refused', async ([baseline, message], { create }) => {
    const { exit, output } = await create(cartProject(baseline)).run()
    expect([exit, output]).toEqual([1, expect.stringContaining(message)])
  })

  test.for(hosts)('merged shards are stored and compared, and one shard is neither (%s)', async (host, { create }) => {
    const project = create(cartProject({ maxLost: 0 }, { host, files: second, istanbul: { perTest: true } }))
    startRepository(project.root)
    async function sharded(...flags) {
      project.remove('blobs')
      for (const shard of [1, 2]) {
        const args = [`--shard=${shard}/2`, '--reporter=blob', `--outputFile=blobs/${shard}.json`, REQUIRED, ...flags]
        expect((await project.run(args)).exit).toBe(0)
      }
      return compared(project, ['--merge-reports=blobs'])
    }
    expect((await sharded()).output).toContain('This run was stored')
    project.write({ 'cart.test.ts': cartTests({ refunds: 'skip' }) })
    const { exit, lost } = await sharded()
    expect([exit, placesOf(lost), lost[0].tests]).toEqual([
      1,
      REFUND,
      [{ file: 'cart.test.ts', name: 'refunds', state: 'skipped' }],
    ])
    expect((await sharded('--coverage.istanbul.shortCircuits')).notCompared).toContain(
      'another setting of shortCircuits',
    )
  })

  test('an incremental run is stored and compared, and knows the tests that it reused', async ({ create }) => {
    const grouped = `${cartTests({ halves: 'skip' })}`
      .replace('{ test }', '{ describe, test }')
      .replace(/test\('refunds.*/, "describe('money', () => { $& })")
    const files = { ...second, 'cart.test.ts': grouped.replace('.skip', '') }
    const project = await withBaseline(
      create(cartProject(true, { files, istanbul: { perTest: true, incremental: true } })),
    )
    project.write({ 'cart.test.ts': grouped.replace('cart.refund(5)', '') })
    project.commit()
    const states = ({ lost }) => lost.flatMap(({ tests }) => tests.map(({ name, state }) => `${name}: ${state}`))
    for (const plan of ['run 1 of 2', 'run 0 of 2']) {
      const run = await compared(project)
      expect(run.output).toMatch(new RegExp(`${plan}[^]*This run was stored`))
      expect(states(run)).toEqual(['halves: skipped', 'money > refunds: runs'])
    }
  })
})

describe.concurrent('which baseline is used', () => {
  test("the merge base's, or else that of its nearest ancestor", async ({ create }) => {
    const project = await withBaseline(create(cartProject()))
    const first = project.git('rev-parse', 'HEAD')
    project.write(withoutRefunds)
    project.commit()
    await project.run()
    project.commit()
    expect(await compared(project)).toMatchObject({ commit: first, distance: 0, lostLines: 3 })

    project.git('checkout', 'main')
    project.commit()
    project.commit()
    project.git('checkout', '-b', 'other')
    project.write(withoutRefunds)
    const { output, ...found } = await compared(project)
    expect(found).toMatchObject({ commit: first, distance: 2, lostLines: 3 })
    expect(output).toContain(`baseline of ${first.slice(0, 7)} (the nearest stored commit, 2 before the merge base`)
  })

  test.for([0, 1])(
    "GitHub's shallow clone, with a baseline %i commits before the base",
    async (distance, { create }) => {
      const origin = await withBaseline(create(cartProject({ maxLost: 0, dir: '../kept' }, { files: second })))
      origin.write({ 'src/cart.ts': `// Prices\n${cart}`, ...withoutRefunds })
      origin.commit()
      origin.git('checkout', 'main')
      if (distance) {
        origin.write({ 'src/b.ts': 'export const b = () => 2\n' })
        origin.commit()
      }
      origin.git('checkout', '-b', 'merge')
      origin.git('merge', '--no-ff', '-m', 'merge', 'work')
      gitIn(origin.parent)('clone', '--depth=2', '--branch=merge', `file://${origin.root}`, 'clone')

      const cwd = origin.path('../clone')
      const env = { GITHUB_BASE_REF: 'main', GITHUB_REF: 'refs/pull/1/merge' }
      const { exit, output } = await origin.run(['--coverage.reporter=github-actions'], { cwd, env })
      const { lost, unfollowed, ...found } = origin.json('../clone/coverage/lost.json')
      expect([exit, found.distance, placesOf(lost)]).toEqual([1, distance, ['src/cart.ts:11,12,13 function']])
      expect(unfollowed).toEqual(distance ? ['src/b.ts'] : [])
      expect(output).toContain('::warning file=src/cart.ts,line=11,endLine=13,title=Lost coverage::')
    },
  )
})
