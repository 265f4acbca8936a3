import { beforeEach, expect } from 'vitest'
import { testing } from '../../support/case-parts.js'
import { accessibilityFaults, eventually, explore, hashOf, textsOf } from '../../support/explorer.js'
import { hosts, skipWithoutBrowser, test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

beforeEach(({ skip }) => skipWithoutBrowser(skip))

const reporter = ['explorer', 'json']
const ROWS = '.files tbody .of-name > :first-child'

/** The shop, whose change adds a missed function, and a statement that runs, far apart. */
async function changedShop(create, options = {}) {
  const istanbul = { perTest: true, patch: { base: 'main', thresholds: { lines: 90 } } }
  const project = create({
    fixture: 'shop',
    ...options,
    coverage: { reporter, istanbul, thresholds: { 'lines': 10, 'src/text/**': { lines: 100 } } },
  })
  const cart = project.read('src/cart.ts')
  project.write({ 'src/cart.ts': cart.replace(/\nexport function refund[^]*/, '').replace('a + b', 'b + a') })
  startRepository(project.root)
  project.write({ 'src/cart.ts': cart, 'src/index.ts': `export * from './cart'\n` })
  return { project, ...(await project.run()) }
}

test.for(hosts)('opens on the change, with the verdicts of the gate, on %s', async (host, { create }) => {
  const { project, exit, output } = await changedShop(create, { host })
  const errors = output.match(/(?<=^ERROR: ).*/gm)
  expect([exit, errors.length]).toEqual([1, 2])
  const patch = project.json('coverage/patch.json')

  await explore(project, async page => {
    await textsOf(page, '.verdict li').toEqual(errors)
    await textsOf(page, '.totals li:first-child .faint').toEqual([`${patch.lines.covered}/${patch.lines.total}`])
    await textsOf(page, '.changed-file h2').toEqual(['src/cart.ts', 'src/index.ts'])
    await textsOf(page, '.changed-file:first-child .line:not(.context) .number').toEqual(['13', '14', '15', '16', '2'])
    await textsOf(page, '.changed-file:first-child .missed:not(.context) .number').toEqual(
      patch.files['src/cart.ts'].uncoveredLines.map(String),
    )
    await page.keyboard.press('n')
    await page.keyboard.press('Enter')
    await hashOf(page).toBe('#src/cart.ts:14')
    await page.keyboard.press('o')
    await textsOf(page, ROWS).toEqual(['src/', 'cart.ts', 'text/', 'unused.ts', 'greet.ts'])
  })
})

test('the source shows exact ranges, and leads from a line to its tests and back', async ({ create }) => {
  const { project } = await changedShop(create)
  await explore(project, async (page, open) => {
    await open('#src/cart.ts:11')
    const marksOn = line =>
      eventually(async () => (await page.locator(`[data-line="${line}"] mark`).allTextContents()).join(''))
    await marksOn(11).toBe('sum - 5')
    await marksOn(6).toBe('      sum / 2,')
    await marksOn(7).toBe('    )')
    await marksOn(4).toBe('')
    await textsOf(page, '[data-line="3"] .reason').toEqual([expect.stringContaining('missing else')])
    await textsOf(page, '[data-line="2"] .hits').toEqual(['1×'])
    await eventually(() => page.locator('[data-line="10"].ignored .dimmed').count()).toBeGreaterThan(0)
    await textsOf(page, '.selected .number').toEqual(['11'])

    await textsOf(page, '.panel summary, .panel li').toEqual(['shop.test.ts 1 test', 'adds shipping'])
    await page.keyboard.press('Tab')
    await page.locator('.panel li a').press('Enter')
    await textsOf(page, '.of-test .number').toEqual(['1', '2', '3', '4', '8', '11'])
    await page.keyboard.press('t')
    await page.keyboard.press('/')
    await page.keyboard.type('GREETS')
    await textsOf(page, '.test-list a').toEqual(['greets'])
    await page.keyboard.press('Enter')
    await textsOf(page, '.rows a').toEqual(['src/text/greet.ts', '1'])
  })
})

test('a long list of tests opens with its files alone', async ({ create }) => {
  const many = `import { test } from 'vitest'\nimport { one } from './src/a.js'\n`
  const tests = `${many}for (let n = 0; n < 60; n++) test('case ' + n, () => void one())`
  const files = { 'src/a.js': 'export const one = () => 1\n', 'a.test.js': tests, 'b.test.js': tests }
  const project = create({ files, coverage: { reporter, istanbul: { perTest: true } } })
  await project.measure()
  await explore(project, async (page, open) => {
    for (const hash of ['#?view=tests', '#src/a.js:1']) {
      await open(hash)
      await textsOf(page, '.test-list summary, .test-list a').toEqual(['a.test.js 61 tests', 'b.test.js 61 tests'])
      await page.locator('.test-list summary').last().press('Enter')
      await eventually(() => page.locator('.test-list details:last-of-type a').count()).toBe(50)
      expect(await accessibilityFaults(page)).toEqual([])
    }
  })
})

test('a run whose tests failed opens on a failure, although its thresholds are met', async ({ create }) => {
  const project = create({
    fixture: 'shop',
    files: { 'broken.test.js': testing('', 'expect(1).toBe(2)') },
    coverage: { reporter, reportOnFailure: true, thresholds: { lines: 1 } },
  })
  expect((await project.run()).exit).toBe(1)
  await explore(project, page =>
    textsOf(page, '.verdict.failed :is(strong, li)').toEqual([
      '✗ Failed: 1 of 3 checks failed',
      'Tests failed in broken.test.js',
    ]),
  )
})

test('the overview sorts, filters and searches, and keys and the back button work', async ({ create }) => {
  const project = create({ fixture: 'shop', coverage: { reporter } })
  await project.measure()
  await explore(project, async (page, open) => {
    await textsOf(page, '.verdict').toEqual(['✓ The tests passed, and no gate is set'])
    await page.getByRole('button', { name: 'Lines', exact: true }).click()
    await textsOf(page, ROWS).toEqual(['src/', 'text/', 'unused.ts', 'greet.ts', 'cart.ts'])
    await page.getByRole('button', { name: 'text/' }).press('Enter')
    await textsOf(page, ROWS).toEqual(['src/', 'text/', 'cart.ts'])
    await page.getByLabel('Filter').selectOption('Never loaded')
    await eventually(() => page.locator('.tile').evaluateAll(tiles => tiles.map(tile => tile.hash))).toEqual([
      '#src/text/unused.ts',
    ])
    await page.getByLabel('Filter').selectOption('All files')

    await page.locator('.tile[href="#src/cart.ts"]').click()
    await page.locator('.line').first().waitFor()
    for (const [key, hash] of [
      ['n', 'cart.ts:3'],
      ['n', 'cart.ts:5'],
      ['j', 'cart.ts:6'],
      ['p', 'cart.ts:5'],
      [']', 'text/unused.ts:1'],
    ]) {
      await page.keyboard.press(key)
      await hashOf(page).toBe(`#src/${hash}`)
    }
    await page.goBack()
    await textsOf(page, '.selected .number').toEqual(['5'])
    await page.goBack()
    await textsOf(page, ROWS).toEqual(['src/', 'text/', 'cart.ts'])

    await open('#src/cart.ts:5-7')
    await textsOf(page, '.selected .number').toEqual(['5', '6', '7'])
    await page.keyboard.press('?')
    expect(await page.getByRole('dialog').isVisible()).toBe(true)
    await page.keyboard.press('Escape')
    await page.keyboard.press('/')
    await page.keyboard.type('text n')
    await textsOf(page, ROWS).toEqual(['src/text/unused.ts'])
    await page.keyboard.press('Enter')
    await page.getByRole('link', { name: 'text/' }).click()
    await textsOf(page, ROWS).toEqual(['unused.ts', 'greet.ts'])
    await open('#src/nope.ts:3')
    await textsOf(page, 'h1').toEqual(['Not in this report'])
  })
})

test('every view passes the accessibility check and fits, in both themes and on a phone', async ({ create }) => {
  const { project } = await changedShop(create)
  const VIEWS = {
    '#': '.keyword',
    '#?view=overview': '.tile',
    '#src/cart.ts:11': '.keyword',
    '#src/cart.ts:2?test=0': '.of-test .keyword',
    '#?view=tests': '.test-list a',
    '#?test=0': '.ranges a',
  }
  await explore(project, async (page, open) => {
    for (const [colorScheme, width] of [
      ['light', 1280],
      ['dark', 1280],
      ['light', 360],
    ]) {
      await page.emulateMedia({ colorScheme })
      await page.setViewportSize({ width, height: 900 })
      for (const [hash, selector] of Object.entries(VIEWS)) {
        await open(hash)
        await page.locator(selector).first().waitFor()
        expect(await accessibilityFaults(page), `${hash} ${colorScheme}`).toEqual([])
        expect(await page.evaluate('document.documentElement.scrollWidth'), hash).toBe(width)
      }
    }
    await page.keyboard.press('d')
    expect(await page.evaluate('getComputedStyle(document.documentElement).colorScheme')).toBe('dark')
    await page.keyboard.press('?')
    expect(await accessibilityFaults(page)).toEqual([])
  })
})

test('large figures and long, deep names fit a screen of 375 px', async ({ create }) => {
  const long = 'a_name_without_any_break_'.repeat(4)
  const folders = Array.from({ length: 14 }, (_, depth) => `src/${'deep/'.repeat(depth)}`)
  const many = count => Array.from({ length: count }, (_, index) => `export const a${index} = 1\n`).join('')
  const project = create({
    files: {
      ...Object.fromEntries(folders.map(folder => [`${folder}${long}.js`, many(1)])),
      'src/many.js': many(1234),
      'src/more.js': many(1111),
      'a.test.js': testing(`import './src/many.js'`).replace("'t'", `'${long}'`),
    },
    coverage: {
      reporter,
      thresholds: { [`src/${long}.js`]: { lines: 1 } },
      istanbul: { perTest: true, baseline: true },
    },
  })
  startRepository(project.root)
  await project.run()
  await project.run()
  await explore(project, async (page, open) => {
    await page.setViewportSize({ width: 375, height: 700 })
    const views = { '#': '.since-baseline .totals', '#?view=overview': '.tile', '#?view=tests': '.test-list' }
    for (const [hash, selector] of Object.entries({ ...views, [`#${folders.at(-1)}${long}.js:1`]: '.line' })) {
      await open(hash)
      await page.locator(selector).first().waitFor()
      expect(await page.evaluate('document.documentElement.scrollWidth'), hash).toBe(375)
    }
  })
})

test('hostile names and source stay text', async ({ create }) => {
  const attack = '</script><!--<img src=x onerror=alert(1)>'
  const path = `src/<img src=x onerror=alert(1)>/a "b' &amp; 100% é #1?test=1:2.js`
  const source = `export const a = ${JSON.stringify(attack)} // $& \u202E😀\n`
  const project = create({
    files: {
      'package.json': JSON.stringify({ type: 'module', name: `</title>${attack}` }),
      [path]: source,
      'src/__proto__/constructor.js': 'export const b = () => 1\n',
      'a.test.js':
        `import { test } from 'vitest'\nimport { b } from './src/__proto__/constructor.js'\n` +
        `test(${JSON.stringify(attack)}, () => void b())`,
    },
    coverage: { reporter, istanbul: { perTest: true } },
  })
  await project.measure()
  await explore(project, async (page, open) => {
    expect(await page.title()).toBe(`</title>${attack} coverage`)
    await page.locator('.files a', { hasText: '100%' }).click()
    await page.reload()
    await textsOf(page, 'h1').toEqual([path])
    await page.locator('.keyword').first().waitFor()
    await textsOf(page, 'code').toEqual([source.trim().replace('\u202E', '⟨U+202E⟩')])
    await open('#src/__proto__/constructor.js:1')
    await textsOf(page, '.panel li').toContain(attack)
    expect(await page.locator('img').count()).toBe(0)
  })
})

test('components are coloured, and judged as the gate judges them', async ({ create }) => {
  const imports =
    `import Vue from './src/Blocks.vue'\nimport Svelte from './src/Blocks.svelte'\nimport { createApp } from 'vue'\n` +
    `import { mount } from 'svelte'`
  const render = `const props = { on: false, items: [1], none: [] }
    createApp(Vue, props).mount(document.createElement('p'))\nmount(Svelte, { target: document.body, props })`
  const project = create({
    imports: [`import vue from '@vitejs/plugin-vue'`, `import { svelte } from '@sveltejs/vite-plugin-svelte'`],
    plugins: ['vue()', 'svelte()'],
    test: { environment: 'happy-dom' },
    vite: { resolve: { conditions: ['browser'] } },
    coverage: { reporter, istanbul: { patch: { base: 'main' } } },
    fixture: 'templates',
    files: { 'a.test.js': testing(imports, render) },
  })
  const files = Object.fromEntries(['src/Blocks.vue', 'src/Blocks.svelte'].map(file => [file, project.read(file)]))
  for (const file of Object.keys(files)) project.remove(file)
  startRepository(project.root)
  const jsx = `<p title="a">Don't {n < 2 ? 'one' : null} return</p>`
  project.write({
    ...files,
    'src/a.jsx': `export const A = n => ${jsx}\n`,
    'src/b.tsx': `export const B = <T,>(n: number) => ${jsx}\n`,
  })
  await project.measure()

  const COLOURS = {
    'src/Blocks.vue': { tag: 'template', attribute: 'class', function: 'defineProps', keyword: '++' },
    'src/Blocks.svelte': { tag: 'em', attribute: 'title', keyword: 'snippet', comment: '// no' },
    'src/a.jsx': { tag: 'p', attribute: 'title', plain: "Don't", constant: 'null', string: "'one'" },
    'src/b.tsx': { tag: 'p', type: 'number', plain: 'return', string: "'one'" },
  }
  await explore(project, async (page, open) => {
    for (const [file, colours] of Object.entries(COLOURS)) {
      await open(`#${file}`)
      const { uncoveredLines, partlyRunLines } = project.json('coverage/patch.json').files[file]
      const whole = uncoveredLines.filter(number => !partlyRunLines.some(({ line }) => line === number))
      await textsOf(page, '.missed .number').toEqual(whole.map(String))
      await page.locator('.keyword').first().waitFor()
      for (const [kind, word] of Object.entries(colours))
        await textsOf(page, `code .${kind}`).toContainEqual(expect.stringContaining(word))
    }
  })
})

test('the same results give the same bytes, and merge writes it too', async ({ create }) => {
  const options = {
    fixture: 'shop',
    coverage: { reporter: [['explorer', { file: 'a/b.html' }], 'json'], istanbul: { perTest: true } },
  }
  const [one, other] = [create(options), create({ ...options, name: 'elsewhere' })]
  other.write({ 'src/cart.ts': `\uFEFF${other.read('src/cart.ts').replaceAll('\n', '\r\n')}` })
  await Promise.all([one.measure(), other.measure()])
  expect(one.read('coverage/a/b.html') === other.read('coverage/a/b.html')).toBe(true)

  expect((await one.cli(['merge', 'coverage', '--out', 'merged', '--reporter', 'explorer'])).exit).toBe(0)
  await explore(
    one,
    async (page, open) => {
      await open('#src/cart.ts')
      await textsOf(page, '.missed .number').toEqual(['5', '6', '7', '14', '15', '16'])
    },
    'merged/explorer.html',
  )
})

test('a file that finishes loading just as the reader opens it is shown', async ({ create }) => {
  const { project } = await changedShop(create)
  await explore(project, async (page, open) => {
    await page.addInitScript(`{
      const { json } = Response.prototype
      globalThis.held = []
      Response.prototype.json = function () {
        return json.call(this).then(value => new Promise(resolve => held.push(() => resolve(value))))
      }
    }`)
    await page.reload()
    // The view of the change has asked for both files, and the page is at rest.
    await eventually(() => page.evaluate('held.length')).toBe(2)
    await page.evaluate('new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve, 100)))')
    await page.evaluate(`new MutationObserver(() => held.forEach(release => release()))
      .observe(document.body, { childList: true, subtree: true })`)
    await open('#src/cart.ts')
    await textsOf(page, 'code').toContainEqual(expect.stringContaining('refund'))
  })
})
