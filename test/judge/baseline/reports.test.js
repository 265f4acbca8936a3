import { marked } from 'marked'
import { expect } from 'vitest'
import { cart, cartProject, cartTests, compared, placesOf, withBaseline } from '../../support/baseline.js'
import { accessibilityFaults, explore, hashOf, textsOf } from '../../support/explorer.js'
import { skipWithoutBrowser, test } from '../../support/harness.js'

const ODD = '<b>|%0A ##[x] `é'

/** A project in which a test with an odd name has been deleted, and a hint was added. */
async function afterLoss(create, reporter, istanbul) {
  const files = { 'cart.test.ts': cartTests().replace("'refunds'", JSON.stringify(ODD)) }
  const options = { files, istanbul: { perTest: true, ...istanbul }, coverage: { reporter } }
  const project = await withBaseline(create(cartProject({ maxLost: 0 }, options)))
  const hinted = cart.replace('  let sum', '  /* istanbul ignore next */ let sum')
  project.write({ 'src/cart.ts': hinted, 'cart.test.ts': cartTests({ refunds: false }) })
  return project
}

test.concurrent('Markdown and annotations have the losses and the totals, with text as text', async ({ create }) => {
  const project = await afterLoss(create, ['markdown', 'github-actions'])
  const { stdout } = await project.run()
  const markdown = project.read('coverage/coverage.md')
  expect(markdown).toContain('| Functions | 100% (2/2) | 50% (1/2) | -50 |')
  expect(markdown).toContain('❌ missed: at most 0 lost lines')
  expect(markdown).toMatch(
    /Lost: 3 lines[^]*\| src\/cart.ts:10-12 \|[^]*Left the report: 1 line[^]*\| src\/cart.ts:2 \|/,
  )
  expect(marked(markdown)).toContain('<td>cart.test.ts &gt; &lt;b&gt;|%0A ##[x] `é (gone)</td>')

  expect(stdout.match(/^::.*/gm)).toEqual([
    expect.stringMatching(/^::error title=Lost coverage \(failed\)::Coverage was lost on 3 lines, and maxLost is 0%0A/),
    '::warning file=src/cart.ts,line=10,endLine=12,title=Lost coverage::This ran in the baseline ' +
      '(now: function never called: `refund`): export function refund(amount: number) {. ' +
      'It was run by cart.test.ts > <b>|%250A ## [x] `é (gone)',
    expect.stringMatching(/^::notice title=Coverage since the baseline::.* functions: 50%25 \(1\/2\), was 100%25/),
    expect.stringMatching(/^::notice file=src\/cart.ts,line=2,endLine=2,title=Left the report::/),
  ])
})

test.concurrent('misses and losses share the ten warnings that GitHub shows', async ({ create }) => {
  const many = (prefix, count) =>
    Array.from({ length: count }, (_, index) => `export const ${prefix}${index} = () => 1\n\n`).join('')
  const calls = call => `import { test } from 'vitest'\nimport * as a from './src/a'\ntest('t', () => { ${call} })`
  const project = create({
    files: { 'src/a.ts': many('old', 12), 'a.test.ts': calls('Object.values(a).forEach(f => f())') },
    coverage: { reporter: ['github-actions'], istanbul: { baseline: true, patch: true } },
  })
  await withBaseline(project)
  project.write({ 'src/a.ts': many('old', 12) + many('added', 12), 'a.test.ts': calls('a') })
  const { stdout } = await project.run()
  expect(['Not covered', 'Lost coverage'].map(title => stdout.split(`,title=${title}::`).length - 1)).toEqual([5, 5])
  expect(stdout).toContain('::notice title=Lost coverage::7 more losses in the change')
})

test.concurrent('show lists the losses of the last run', async ({ create }) => {
  const project = await afterLoss(create, ['json'])
  await project.run()
  const { stdout } = await project.cli(['show'], { cwd: project.path('src') })
  expect(stdout).toMatch(
    /Total functions {2}: 50% \(1\/2\), was 100%[^]*Lost: 3 lines.*\n {2}cart.ts:10-12 .*\n.*\(gone\)/,
  )
  const lostIn = async (...args) =>
    placesOf(JSON.parse((await project.cli(['show', '--json', ...args])).stdout).baseline?.lost)
  expect(await lostIn('src/cart.ts')).toEqual(['src/cart.ts:10,11,12 function'])

  // Without the cache, the reports are read. Once they are of another run, the losses are not shown.
  project.remove('node_modules/.cache/vitest-istanbul')
  project.remove('coverage/tests.json')
  expect(await lostIn()).toEqual(['src/cart.ts:10,11,12 function'])
  project.write({ 'cart.test.ts': cartTests() })
  await project.run(['--coverage.clean=false', '--coverage.istanbul.baseline=false'])
  expect([project.exists('coverage/lost.json'), await lostIn()]).toEqual([true, undefined])
})

test.for([false, true])("the explorer's change view has the losses (patch: %s)", async (patch, { create, skip }) => {
  skipWithoutBrowser(skip)
  const project = await afterLoss(create, ['explorer'], { patch })
  await compared(project)
  await explore(project, async page => {
    await textsOf(page, '.verdict li').toEqual(['Coverage was lost on 3 lines, and maxLost is 0'])
    await textsOf(page, '.since-baseline .totals li:nth-child(3)').toEqual(['total functions50% -50was 100% (2/2)'])
    await textsOf(page, '.losses .path').toEqual(['src/cart.ts:10-12', 'src/cart.ts:2'])
    await textsOf(page, '.losses li:first-child .faint').toContain(`was run by cart.test.ts > ${ODD} (gone)`)
    expect(await accessibilityFaults(page)).toEqual([])
    await page.keyboard.press('n')
    await page.keyboard.press('Enter')
    await hashOf(page).toBe('#src/cart.ts:10')
  })
})
