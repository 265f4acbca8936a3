// A change fails only for what it can have caused, and chance excuses only what no edit explains.
import { describe, expect } from 'vitest'
import { cart, cartProject, cartTests, compared, placesOf, withBaseline } from '../../support/baseline.js'
import { applyRemedy, fetchOf, jobOf, mergeRef, onGitHub, shell } from '../../support/clones.js'
import { spec, test } from '../../support/harness.js'

const REFUND = ['src/cart.ts:10,11,12 function']
const other = body => ({ 'src/b.ts': `export function b() {\n  return ${body}\n}\n` })
const refundTest = { 'refund.test.ts': spec('refund', 'refund(1)', './src/cart') }
const shop = {
  ...other(1),
  ...refundTest,
  'b.test.ts': spec('b', 'b()', './src/b'),
  'cart.test.ts': cartTests({ refunds: false }),
  'README.md': '',
}
const startShop = (create, baseline = { maxLost: 0, maxDrop: 0 }, perTest = true) =>
  withBaseline(create(cartProject(baseline, { files: shop, istanbul: { perTest } })))

/** Writes files, where `null` removes one, and commits. */
function change(project, files) {
  for (const [name, text] of Object.entries(files)) {
    if (text === null) project.remove(name)
    else project.write({ [name]: text })
  }
  project.commit()
}

function onMain(project, files) {
  project.git('checkout', '-q', 'main')
  change(project, files)
  project.git('checkout', '-qB', 'work')
}

const dropped = { 'refund.test.ts': null }
const skipped = { 'refund.test.ts': refundTest['refund.test.ts'].replace("test('t'", "test.skip('t'") }
const added = { 'src/c.ts': 'export const c = () => 1\n', 'c.test.ts': spec('c', 'c()', './src/c') }
const moved = { ...dropped, 'money.test.ts': refundTest['refund.test.ts'] }

/** For each case: main's edits since the baseline, the change, and whose loss `refund` is. */
const SINCE_BASELINE = {
  'main drops a test, and the change is prose': [dropped, { 'README.md': 'hi' }, 'inherited'],
  'main drops a test, and the change edits the same source': [
    dropped,
    { 'src/cart.ts': cart.replace('/= 2', '/= 4') },
    'inherited',
  ],
  'main skips a test, and the change edits a manifest': [skipped, { 'package.json': '{"type":"module"}' }, 'inherited'],
  'main empties a test, and the change edits code that it never ran': [
    { 'refund.test.ts': spec('refund', '', './src/cart') },
    { ...other(2), 'b.test.ts': spec('b', 'b(), b()', './src/b') },
    'inherited',
  ],
  'main skips a test, and the change adds one to its file': [
    skipped,
    { 'refund.test.ts': `${skipped['refund.test.ts']}test('new', () => {})\n` },
    'inherited',
  ],
  'main edits a test file, and the change skips its test': [
    { 'refund.test.ts': refundTest['refund.test.ts'].replace(', vi', '') },
    skipped,
    'lost',
  ],
  'main drops a test and adds other code, which the change edits': [
    { ...dropped, ...added },
    { 'src/c.ts': 'export const c = () => 2\n', 'c.test.ts': spec('c', 'c(), c()', './src/c') },
    'inherited',
  ],
  'main edits other code, and the change drops the test': [other(2), dropped, 'lost'],
  'main moves the test, and the change drops it': [moved, { 'money.test.ts': null }, 'lost'],
  'main moves the test, and the change empties it': [
    moved,
    { 'money.test.ts': spec('refund', '', './src/cart') },
    'lost',
  ],
}

describe.concurrent('with a baseline that is older than the merge base', () => {
  test.for(Object.entries(SINCE_BASELINE))('%s', async ([, [ofMain, ofChange, list]], { create }) => {
    const project = await startShop(create)
    onMain(project, ofMain)
    change(project, ofChange)
    const { exit, lost, inherited, output } = await compared(project)
    const expected = { lost: [], inherited: [], [list]: [expect.stringMatching(/^src\/cart\.ts:10,11,12 /)] }
    expect({ lost: placesOf(lost), inherited: placesOf(inherited) }).toEqual(expected)
    expect([exit, output.includes('Lost before this change')]).toEqual(list === 'lost' ? [1, false] : [0, true])
  })

  test("the change's own loss fails beside main's", async ({ create }) => {
    const project = await startShop(create)
    onMain(project, dropped)
    change(project, { 'cart.test.ts': cartTests({ refunds: false, halves: false }) })
    const { exit, lost, inherited } = await compared(project)
    expect([exit, placesOf(lost), placesOf(inherited)]).toEqual([1, ['src/cart.ts:4,5 branch'], REFUND])
    expect((await project.cli(['show'])).output).toMatch(/Lost before this change.*\n {2}src\/cart\.ts:10-12/)
  })

  test('a change that deletes a test which is newer than the baseline is not judged', async ({ create }) => {
    const project = await startShop(create)
    onMain(project, added)
    change(project, { 'c.test.ts': null })
    const { newOnBase, output } = await compared(project)
    expect([newOnBase, output]).toEqual([['src/c.ts'], expect.stringContaining('? Lost coverage: not judged')])
  })

  test('a fixture can cause a loss, even if it is new and is Markdown', async ({ create }) => {
    const project = await startShop(create)
    const call = "if (!(await import('node:fs')).existsSync('test/off.md')) refund(1)"
    onMain(project, { 'refund.test.ts': spec('refund', call, './src/cart') })
    change(project, { 'test/off.md': '' })
    expect(placesOf((await compared(project)).lost)).toEqual(REFUND)
  })

  test('without perTest, only prose and comments are cleared', async ({ create }) => {
    const project = await startShop(create, undefined, false)
    onMain(project, dropped)
    change(project, { 'README.md': 'hi', 'src/cart.ts': `${cart}// The end\n` })
    expect((await compared(project)).exit).toBe(0)
    change(project, other(2))
    expect(placesOf((await compared(project)).lost)).toEqual(REFUND)
  })
})

describe.concurrent('code is not unsteady', () => {
  test.for([
    ['deleted', dropped, true],
    ['skipped', skipped, true],
    ['deleted, without perTest', dropped, false],
  ])('after its test was %s, and came back', async ([, edit, perTest], { create }) => {
    const project = await startShop(create, { maxLost: 0 }, perTest)
    for (const files of [edit, refundTest]) {
      onMain(project, files)
      await project.run()
    }
    change(project, { 'refund.test.ts': spec('refund', '', './src/cart') })
    const { exit, lost } = await compared(project)
    expect([exit, placesOf(lost)]).toEqual([1, REFUND])
  })

  test('when a second run of a commit skips its test', async ({ create }) => {
    const project = await startShop(create, { maxLost: 0 })
    onMain(project, {
      'refund.test.ts': refundTest['refund.test.ts'].replace("test('t'", "test.skipIf(process.env.OFF)('t'"),
    })
    await project.run()
    expect(placesOf((await compared(project, [], { env: { OFF: '1' } })).lost)).toEqual(REFUND)
  })
})

describe.concurrent('the totals', () => {
  test('are compared over the files that the run measures', async ({ create }) => {
    const project = await startShop(create)
    onMain(project, { 'src/unused.ts': cart })
    await project.run()
    change(project, { 'src/cart.ts': `// Prices\n${cart}` })
    const { exit, output, totals } = await compared(project, ['--coverage.include=src/{cart,unused}.ts'])
    expect([exit, totals.lines.before]).toEqual([0, totals.lines.now])
    expect(output).toContain('as this run does not measure it: src/b.ts')
  })

  test('may fall by maxDrop points, and no further', async ({ create }) => {
    const project = await startShop(create, true)
    change(project, { 'src/new.ts': 'export function one() {\n  return 1\n}\n' })
    const withLimit = limit => compared(project, [`--coverage.istanbul.baseline.maxDrop=${limit}`])
    expect(await withLimit(25)).toMatchObject({ exit: 0, drops: { functions: 25, branches: 0 } })
    const { exit, output } = await withLimit(24.9)
    expect([exit, output]).toEqual([1, expect.stringContaining('total of functions by 25 points, and maxDrop is 24.9')])
  })

  test('do not fall by untested code that main has added', async ({ create }) => {
    const project = await startShop(create)
    onMain(project, { 'src/theirs.ts': cart })
    change(project, other(2))
    const { exit, totals } = await compared(project)
    expect([exit, totals.functions.now]).toEqual([0, { covered: 3, total: 5 }])
  })
})

describe.concurrent("in a clone of GitHub's merge commit", () => {
  async function withJob(create, depth, commitsOnMain) {
    const project = await startShop(create, { maxLost: 0, dir: '../kept' })
    for (let n = 0; n < commitsOnMain; n++) onMain(project, other(n + 2))
    change(project, dropped)
    shell(project.root, mergeRef('main'))
    const cwd = jobOf(project.root, fetchOf('refs/pull/7/merge', depth))
    const env = onGitHub(cwd, 'pull_request', {}, { GITHUB_BASE_REF: 'main', GITHUB_REF: 'refs/pull/7/merge' })
    return { cwd, run: () => project.run(['--coverage.istanbul.baseline.required'], { cwd, env }) }
  }

  test('a history that is shorter than the depth is compared', async ({ create }) => {
    const { exit, output } = await (await withJob(create, 50, 0)).run()
    expect([exit, output]).toEqual([1, expect.stringContaining('src/cart.ts:10-12')])
  })

  test.for([
    [1, "to get the baseline's commit"],
    [3, 'in this shallow clone, though others are'],
  ])('a baseline %i commits out of sight has a remedy that works', async ([commits, words], { create }) => {
    const { cwd, run } = await withJob(create, 2, commits)
    const first = await run()
    expect([first.exit, first.output]).toEqual([1, expect.stringContaining(words)])
    applyRemedy(cwd, first.output)
    const { output } = await run()
    expect(output).toContain('src/cart.ts:10-12')
    expect(output).not.toContain('Not compared')
  })
})
