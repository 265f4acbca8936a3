// Real Playwright and Chromium drive an app with TypeScript, React, Vue and Svelte, under a strict content security
// policy. Vitest 5's host has Vite 8, and Vitest 3's has Vite 7.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserSpec, build, FRAMEWORKS, playwright, withApp } from '../../support/app.js'
import { explore, textsOf } from '../../support/explorer.js'
import { hosts, skipWithoutBrowser, spec, test } from '../../support/harness.js'
import { repository } from '../../support/hosts.js'
import { startRepository } from '../../support/repository.js'

const files = {
  'a.test.js': spec('price', 'price({ size: 0 })', './src/prices'),
  'shop.e2e.js': browserSpec(`
    test('clicks', async ({ page }) => {
      await page.goto('/')
      for (const name of ['React', 'Vue', 'Clear', 'Svelte', 'Light off'])
        await page.getByRole('button', { name }).click()
    })
    test('prices', async ({ page }) => {
      await page.goto('/')
      await page.evaluate(async () => (await loadPrices()).price({ size: 1, coupon: { off: 1 } }))
    })`),
}

/** The hits of the lines with a statement of the author's. Each of the two tests loads the page once. */
const LINES = {
  'src/prices.ts': { 12: 2, 13: 2, 14: 1, 16: 1 },
  'src/Counter.tsx': { 4: 3, 5: 3, 6: 1, 8: 3 },
  'src/Basket.vue': { 4: 2, 5: 2, 7: 1, 15: 1 },
  'src/Toggle.svelte': { 3: 2, 5: 1 },
}

function shop(create, host, istanbul) {
  const patch = { base: 'main', thresholds: { lines: 100, statements: 100, functions: 100, branches: 100 } }
  const coverage = { reporter: ['json', 'explorer'], istanbul: { perTest: true, patch, ...istanbul } }
  const project = create(withApp({ ...FRAMEWORKS, host, files, coverage }))
  startRepository(project.root)
  cpSync(join(repository, 'fixtures/app'), project.root, { recursive: true })
  return project
}

/** Merges, and returns the misses that the patch gate names. */
async function missesIn(project, environment) {
  const { exit, output } = await project.run([
    `--environment=${environment}`,
    '--coverage.istanbul.mergeWith=coverage-app',
  ])
  expect(output).not.toContain('warning')
  expect(project.coverage()).toMatchObject(
    Object.fromEntries(Object.entries(LINES).map(([file, lines]) => [file, { lines }])),
  )
  const misses = output.match(/(?<=^ {2})src\/\S+/gm) ?? []
  expect(exit, output).toBe(Number(misses.length > 0))
  return misses
}

const SERVERS = hosts.flatMap(host => ['dev', 'preview'].map(server => [host, server]))

test.for(SERVERS)(
  'what only a browser runs is covered, and nothing else (%s, %s)',
  async ([host, server], { create, skip }) => {
    skipWithoutBrowser(skip)
    const project = shop(create, host)
    if (server === 'preview') await build(project)
    await playwright(project, server)
    // Vitest compiles components for a server in the first environment, and for a browser in the second.
    for (const environment of ['node', 'jsdom'])
      expect(await missesIn(project, environment)).toEqual(['src/Basket.vue:17'])
    const { 'src/Basket.vue': basket, ...others } = project.coverage()
    expect(basket.branches).toEqual([3, 4])
    for (const { statements, functions, branches } of Object.values(others))
      for (const [covered, total] of [statements, functions, branches]) expect(covered).toBe(total)

    const who = async (...args) => (await project.cli(['who', ...args])).stdout
    expect(await who('src/Toggle.svelte:5')).toBe('shop.e2e.js > clicks\n')
    expect(await who('src/prices.ts:12')).toBe('a.test.js > t\nshop.e2e.js > prices\n')
    expect(await who('src/prices.ts:12', '--files')).toBe('a.test.js\n')
    if (server === 'dev') return
    await explore(project, async (page, open) => {
      await open('#src/prices.ts:14')
      await textsOf(page, '.test-list a').toEqual(['prices'])
    })
  },
)

test.for(hosts)(
  'with sourceOnly and shortCircuits, a tested app passes the gate (%s)',
  async (host, { create, skip }) => {
    skipWithoutBrowser(skip)
    const project = shop(create, host, { sourceOnly: true, shortCircuits: true })
    project.write({ 'src/Basket.vue': project.read('src/Basket.vue').replace(/\{\{ limit >.*\}\}/, 'Empty') })
    await build(project)
    await playwright(project, 'preview')
    expect(await missesIn(project, 'jsdom')).toEqual([])
    expect(project.coverage()['src/prices.ts']).toMatchObject({ statements: [4, 4], branches: [6, 6] })

    // The app's data has the unit run's items by itself too.
    await project.cli(['merge', 'coverage-app', '--out', 'merged'])
    const alone = project.coverage('merged/coverage-final.json')
    const totalsOf = ({ statements, functions, branches }) =>
      [statements, functions, branches].map(([, total]) => total)
    for (const [file, summary] of Object.entries(project.coverage()))
      expect(totalsOf(alone[file]), file).toEqual(totalsOf(summary))
  },
)

test("a unit test's rendering on a server adds what it ran to the app's items, and no more", async ({
  create,
  skip,
}) => {
  skipWithoutBrowser(skip)
  const lines = [
    '<script>',
    '  let { n = 0, items = [] } = $props()',
    "  let text = $state('')",
    '</script>',
    '{#if n === 1}',
    '  <p>Only the server</p>',
    '{:else if n === 0}',
    '  <p>Only the browser</p>',
    '{:else}',
    '  <p>Neither</p>',
    '{/if}',
    '{#each items as item}',
    '  <p>Neither</p>',
    '{/each}',
    '<input bind:value={',
    '  () => text,',
    '  value => (text = value)',
    '} />',
  ]
  const project = shop(create, 'v5')
  project.remove('src')
  project.write({
    'src/Page.svelte': lines.join('\n'),
    'main.js': `import { mount } from 'svelte'
      import Page from './src/Page.svelte'
      mount(Page, { target: document.body })`,
    'a.test.js': spec(
      'default as Page',
      "(await import('svelte/server')).render(Page, { props: { n: 1 } }).body",
      './src/Page.svelte',
    ),
    'shop.e2e.js': browserSpec(`test('opens', ({ page }) => page.goto('/').then(() => {}))`),
  })
  await playwright(project, 'dev')
  await project.run(['--coverage.istanbul.mergeWith=coverage-app'])
  expect(project.json('coverage/patch.json').files['src/Page.svelte'].uncoveredLines).toEqual([10, 13, 17])
})

test("a build's two modules for one component add each hit once", async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const lines = [
    '<script lang="ts">',
    'const first: number = 1',
    'export default { data: () => ({ n: first }) }',
    '</script>',
    '<template>',
    '  <p v-if="n">{{ n > 0 ? 1 : 2 }}</p>',
    '</template>',
  ]
  const project = shop(create, 'v5')
  project.remove('src')
  project.write({
    'src/Page.vue': lines.join('\n'),
    'main.js': `import { createApp } from 'vue'\nimport Page from './src/Page.vue'\ncreateApp(Page).mount('#vue')`,
    'a.test.js': spec('ref', '', 'vue'),
    'shop.e2e.js': browserSpec(`test('opens', ({ page }) => page.goto('/').then(() => {}))`),
  })
  await build(project)
  await playwright(project, 'preview')
  const { output } = await project.run(['--coverage.istanbul.mergeWith=coverage-app'])
  expect(project.coverage()['src/Page.vue'].lines).toEqual({ 2: 1, 3: 1, 5: 1 })
  expect(output.match(/(?<=^ {2})src\/.*never \w+/gm)).toEqual([expect.stringMatching(/^src\/Page.vue:6 /)])
})
