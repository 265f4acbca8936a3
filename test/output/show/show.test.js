import { cpSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect } from 'vitest'
import { text } from '../../support/case-parts.js'
import { hosts, spec, test } from '../../support/harness.js'
import { nodeFor } from '../../support/hosts.js'

const shop = (options = {}) => ({ fixture: 'shop', ...options })
const says = (exit, words) => ({ exit, output: expect.stringContaining(words) })
const placesIn = ({ stdout }) =>
  stdout
    .split('\n')
    .filter(line => line.startsWith('  '))
    .map(line => line.trim())
const CART = [
  'src/cart.ts:3  missing else never taken: `sum > 0` was never false  if (sum > 0) sum += 5',
  "src/cart.ts:5  branch never taken: `code === 'HALF'` was never true (to line 7)  sum = Math.round(",
  'src/cart.ts:11  branch never taken: `sum > 100` was never true  return sum > 100 ? sum - 5 : sum',
  'src/cart.ts:14  function never called: `refund` (to line 16)  export function refund(amount: number) {',
]
const UNUSED = "src/text/unused.ts:1  file never loaded  export const word = 'unused'"

test.for(hosts)('lists what never ran, worst file first, whatever the reporters, on %s', async (host, { create }) => {
  const project = create(shop({ host, coverage: { reporter: ['text'] } }))
  expect(await project.cli(['show'])).toMatchObject(says(1, 'No coverage data was found'))
  await project.run()
  expect(project.exists('coverage')).toBe(false)
  const all = await project.cli(['show'])
  expect([all.exit, placesIn(all)]).toEqual([0, [...CART, UNUSED]])
  expect(placesIn(await project.cli(['show', '.'], { cwd: project.path('src/text') }))).toEqual([
    UNUSED.replace('src/text/', ''),
  ])
})

test('prints one file with its verdicts, and JSON', async ({ create }) => {
  const project = create(shop())
  await project.measure()
  const { stdout } = await project.cli(['show', 'src/cart.ts'])
  expect(stdout).toContain(
    text(
      "10    - │   if (Number.isNaN(sum)) throw new Error('not a number')",
      '11 1× ~ │   return sum > 100 ? sum - 5 : sum',
      '        │                      ^^^^^^^',
      '        │ src/cart.ts:11  branch never taken: `sum > 100` was never true',
    ),
  )
  expect(stdout).toContain(' 6    ✗ │       sum / 2,')

  const json = JSON.parse((await project.cli(['show', 'src/cart.ts', 'src/text/greet.ts', '--json'])).stdout)
  const { statements } = project.coverage()['src/cart.ts']
  expect(json).toMatchObject({
    moreFiles: 0,
    stale: [],
    files: [{ file: 'src/cart.ts', statements: { covered: statements[0], total: statements[1] } }],
  })
  expect(json.files[0].places[2]).toEqual({
    line: 11,
    column: 21,
    endLine: 11,
    endColumn: 28,
    reason: 'branch',
    description: 'branch never taken: `sum > 100` was never true',
    excerpt: 'return sum > 100 ? sum - 5 : sum',
  })

  const coloured = async env => (await project.cli(['show'], { env })).stdout.includes('\u001B[')
  const settings = [{ NO_COLOR: undefined, FORCE_COLOR: '1' }, { FORCE_COLOR: '1' }, { NO_COLOR: undefined }]
  expect(await Promise.all(settings.map(coloured))).toEqual([true, false, false])
  expect(await project.cli(['show', 'src/nope.ts'])).toMatchObject(says(1, 'src/nope.ts does not exist'))
  expect(await project.cli(['show', 'shop.test.ts'])).toMatchObject(says(1, 'shop.test.ts was not measured'))
  expect(await project.cli(['show', '--jsno'])).toMatchObject(says(2, '--help'))
})

test('refuses data that does not fit, from the last run and from a copy of its reports', async ({ create }) => {
  const project = create(shop({ coverage: { reportsDirectory: 'out' } }))
  await project.run()
  cpSync(project.path('out'), project.path('copy'), { recursive: true })
  for (const dir of ['out', 'copy'])
    expect(placesIn(await project.cli(['show', 'src/cart.ts', 'src/text/greet.ts', '--dir', dir]))).toEqual(CART)
  expect(await project.cli(['show', '--dir', 'src'])).toMatchObject(says(1, 'No coverage data was found in src'))

  const source = project.read('src/cart.ts')
  project.write({ 'src/cart.ts': `\uFEFF${source.replaceAll('\n', '\r\n')}` })
  expect(placesIn(await project.cli(['show']))).toEqual([...CART, UNUSED])

  project.write({ 'src/cart.ts': source.replace('sum > 0', 'sum < 0') })
  for (const args of [[], ['--dir', 'copy']])
    expect(await project.cli(['show', 'src/cart.ts', ...args])).toMatchObject({
      ...says(1, 'src/cart.ts has changed since the run'),
      stdout: '',
    })
  const rest = await project.cli(['show'])
  expect([rest.exit, placesIn(rest)]).toEqual([1, [UNUSED]])

  // Another tool's report takes the place of the last run's.
  utimesSync(project.path('out/coverage-final.json'), 1, 1)
  expect(await project.cli(['show'])).toMatchObject(says(1, 'No coverage data was found'))
})

test('a barrel that nothing loads is a miss, as for the patch gate', async ({ create }) => {
  const project = create(shop({ files: { 'src/index.ts': `export * from './cart'\n` } }))
  await project.measure()
  expect(placesIn(await project.cli(['show'])).at(-1)).toBe("src/index.ts:1  file never loaded  export * from './cart'")
})

test('refuses a file that was saved while the tests ran', async ({ create }) => {
  const edit = `(await import('node:fs')).appendFileSync('src/cart.ts', 'refund(1)\\n')`
  const project = create(shop({ files: { 'shop.test.ts': spec('total', `total([]);\n${edit}`, './src/cart') } }))
  await project.measure()
  expect(await project.cli(['show', 'src/cart.ts'])).toMatchObject(says(1, 'has changed since the run'))
})

test('caps the list, says so, and keeps text harmless', async ({ create }) => {
  const functions = count =>
    Array.from({ length: count }, (_, index) => `export const f${index} = () => '\u001B[2J'\n`).join('')
  const files = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`src/m${index}.js`, functions(index + 1)]))
  const project = create({
    files: {
      ...files,
      'src/broken.js': '(',
      'a.test.js': spec('f0', `import.meta.glob('./src/m*.js', { eager: true })`, './src/m0.js'),
      'b.test.js': `import { test } from 'vitest'\ntest('2', () => {})`,
    },
  })
  await project.measure(['-t', 't'])
  const { stdout, output } = await project.cli(['show'])
  expect(stdout).toMatch(/^src\/m11.js [^]*and 4 more misses[^]*and 2 more files/)
  expect(stdout).not.toContain('\u001B')
  expect(output).toMatch(
    /The data is partial, as a filter or an .only left tests out[^]*did not compile: src\/broken.js/,
  )
  expect(placesIn(await project.cli(['show', '--all']))).toHaveLength(78)
})

describe.concurrent('an earlier run is never shown as the last', () => {
  const withoutTests = { 'shop.test.ts': spec('total', 'expect(total).toBeDefined()', './src/cart') }
  const NEVER_CALLED = 'function never called: `total`'

  test('when the last run could not replace it in the cache', async ({ create }) => {
    const project = create(shop({ coverage: { reporter: ['text'], reportsDirectory: 'out' } }))
    await project.run()
    expect((await project.cli(['show'])).stdout).not.toContain(NEVER_CALLED)
    project.write(withoutTests)
    await project.tool('chmod -R a-w node_modules/.cache')
    // Root has to give up its right to write anywhere.
    const asUser = process.getuid() ? [] : ['--bounding-set=-dac_override', '--inh-caps=-dac_override']
    const vitest = [nodeFor(project.host), join(project.install, 'node_modules/vitest/vitest.mjs'), 'run', '--coverage']
    const { exit } = await project.node([...asUser, ...vitest], { node: 'setpriv' })
    await project.tool('chmod -R u+w node_modules/.cache')
    expect([exit, (await project.cli(['show'])).stdout]).toEqual([0, expect.stringContaining(NEVER_CALLED)])
  })

  test('when the last run failed, and the reports were not cleaned', async ({ create }) => {
    const project = create(shop({ coverage: { clean: false } }))
    await project.measure()
    project.write({ 'shop.test.ts': spec('total', 'expect(1).toBe(2)', './src/cart') })
    await project.run()
    const shown = await project.cli(['show'])
    expect(shown).toMatchObject(says(1, 'No coverage data was found for the last run'))
    expect(shown.stdout).toMatch(/^Verdict of the last run: ✗ Failed/)
  })
})
