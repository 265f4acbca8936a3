// Real Playwright drives each framework's dev server and its built server, and kills them.
import { join } from 'node:path'
import { expect } from 'vitest'
import { browserSpec, playwright } from '../support/app.js'
import { gate, testing, text } from '../support/case-parts.js'
import { skipWithoutBrowser, test } from '../support/harness.js'
import { hostDirectory } from '../support/hosts.js'
import { startRepository } from '../support/repository.js'

const binOf = path => join(hostDirectory('astro'), 'node_modules', path)
const PLUGIN = `import { appCoverage } from 'vitest-istanbul/app'`
const ENV = { VITE_COVERAGE: 'true', ASTRO_TELEMETRY_DISABLED: '1', ASTRO_DISABLE_UPDATE_CHECK: 'true' }

const FRAMEWORKS = {
  SvelteKit: {
    files: {
      'vite.config.js': `import adapter from '@sveltejs/adapter-node'\nimport { sveltekit } from '@sveltejs/kit/vite'
        ${PLUGIN}
        export default { plugins: [sveltekit({ adapter: adapter() }), appCoverage({ include: 'src' })] }`,
      'src/app.html': '<html><head>%sveltekit.head%</head><body><div>%sveltekit.body%</div></body></html>',
      'src/routes/+page.server.js': `import { price } from '../price.ts'
        export const load = ({ url }) => ({ price: price(url.searchParams.get('who')) })`,
      'src/routes/+page.svelte': '<script>\n  const { data } = $props()\n</script>\n\n<p>{data.price}</p>\n',
    },
    page: ['src/routes/+page.svelte', { statements: [2, 2] }],
    serve: port => [binOf('vite/bin/vite.js'), 'dev', '--host=127.0.0.1', `--port=${port}`],
    build: [binOf('vite/bin/vite.js'), 'build'],
    start: () => ['build/index.js'],
  },
  Astro: {
    files: {
      'astro.config.js': `import node from '@astrojs/node'\n${PLUGIN}
        export default { output: 'server', adapter: node({ mode: 'standalone' }), devToolbar: { enabled: false },
          vite: { plugins: [appCoverage({ include: 'src' })] } }`,
      'src/pages/index.astro': text(
        '---',
        `import { price } from '../price.ts'`,
        `const shown = price(Astro.url.searchParams.get('who'))`,
        `if (!shown) throw new Error('never')`,
        '---',
        '<p>{shown}</p>',
        ...['<script>', ...Array(4).fill('  document.title += 1'), '</script>'],
      ),
    },
    // Astro gives its scripts no map, so their hits must not go to the first lines of the page.
    page: ['src/pages/index.astro', { statements: [3, 3], functions: [0, 0], branches: [1, 2] }],
    serve: port => [binOf('astro/bin/astro.mjs'), 'dev', '--host=127.0.0.1', `--port=${port}`],
    build: [binOf('astro/bin/astro.mjs'), 'build'],
    start: () => ['dist/server/entry.mjs'],
  },
}

const price = (...discounts) =>
  text(
    'export function price(who: string | null): number {',
    ...discounts.map(who => `  if (who === '${who}') return 8`),
    '  return 10',
    '}',
  )

const SHARED = {
  '.gitignore': 'coverage*\nbuild\ndist\n.astro\n.svelte-kit\ntest-results\nplaywright.config.mjs\n',
  'src/price.ts': price(),
  'a.test.js': testing(`import { price } from './src/price.ts'`, 'expect(price(null)).toBe(10)'),
  'a.e2e.js': browserSpec(`test('a member', async ({ page }) => {
    await page.goto('/?who=member')
    await expect(page.locator('p')).toHaveText('8')
  })`),
}

test.for(Object.keys(FRAMEWORKS))("the gate counts what %s's server runs", async (name, { create, skip }) => {
  skipWithoutBrowser(skip)
  const { files, page, serve, build, start } = FRAMEWORKS[name]
  const { istanbul } = gate({ statements: 100 })
  const coverage = { include: ['src/**/*.{js,ts}'], istanbul: { ...istanbul, mergeWith: ['coverage-app'] } }
  const project = create({ host: 'astro', files: { ...SHARED, ...files }, coverage })
  const { commit } = startRepository(project.root)
  project.write({ 'src/price.ts': price('nobody') })
  commit()
  project.write({ 'src/price.ts': price('nobody', 'member') })

  async function expectVerdicts(server) {
    await playwright(project, server, { env: ENV })
    await project.cli(['merge', 'coverage-app', '--out', 'coverage-merged'])
    expect(project.coverage('coverage-merged/coverage-final.json')[page[0]]).toMatchObject(page[1])
    const ofServersLine = await project.run(['--coverage.istanbul.patch.base=HEAD'])
    expect(ofServersLine).toMatchObject({
      exit: 0,
      output: expect.stringMatching(/Changed statements *: 100% \(2\/2\)/),
    })
    expect(project.coverage()['src/price.ts'].statements).toEqual([4, 5])
    expect(await project.run()).toMatchObject({ exit: 1, output: expect.stringMatching(/src\/price\.ts:2 .*'nobody'/) })
  }
  await expectVerdicts(serve)
  const built = await project.node(build, { env: ENV })
  expect(built.exit, built.output).toBe(0)
  await expectVerdicts(start)
})
