// TanStack Router's `autoCodeSplitting` moves a route's components into modules that load on demand.
import { describe, expect } from 'vitest'
import { testing, text } from '../../support/case-parts.js'
import { test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

const route = (...lines) => text(`import { createFileRoute } from '@tanstack/react-router'`, ...lines)
const routes = {
  'src/routes/__root.tsx': text(
    `import { createRootRoute } from '@tanstack/react-router'`,
    'export const Route = createRootRoute()',
  ),
  'src/routes/stock.tsx': route(
    `export const Route = createFileRoute('/stock')({ loader: () => 3, component: Page })`,
    'function Page({ count }) {',
    '  if (!count) return <p>sold out</p>',
    '  return <p>in stock</p>',
    '}',
  ),
  'src/routes/short.tsx': route(
    `export const Route = createFileRoute('/short')({ component: ({ count }) => (count ? <p /> : <i />) })`,
  ),
  'src/routes/shared.tsx': route(
    `const label = count => (count > 0 ? 'some' : 'none')`,
    'function Page({ count }) {',
    '  class Named {}',
    '  return <p>{label(count) + Named.name}</p>',
    '}',
    `export const Route = createFileRoute('/shared')({`,
    '  loader: () => label(1),',
    '  component: Page,',
    '  errorComponent: () => <b />,',
    '})',
  ),
}

const SPECS = {
  'loads no route': testing(''),
  'visits no route': testing(`import './src/routeTree.gen'`),
  'visits every route': testing(
    `import { createElement } from 'react'\nimport { renderToString } from 'react-dom/server'`,
    `for (const { Route } of Object.values(import.meta.glob('./src/routes/*.tsx', { eager: true }))) {
      const { loader, component, errorComponent } = Route.options
      loader?.()
      for (const page of [component, errorComponent].filter(Boolean)) {
        await page.preload()
        for (const count of [0, 1]) renderToString(createElement(page, { count }))
      }
    }`,
  ),
}

function withRouter(create, { way = 'plugin', istanbul }) {
  return create({
    way,
    imports: [
      `import { tanstackRouter } from '@tanstack/router-plugin/vite'`,
      `import react from '@vitejs/plugin-react'`,
    ],
    plugins: [`tanstackRouter({ target: 'react', autoCodeSplitting: true })`, 'react()'],
    test: { environment: 'jsdom' },
    coverage: { include: ['src/routes/**'], istanbul },
  })
}

describe.concurrent('a plugin that splits modules', () => {
  test.for(Object.keys(SPECS))('gives the numbers of upstream when a test %s', async (name, { create }) => {
    const [own, upstream] = ['alias', 'upstream'].map(way =>
      withRouter(create, { way, istanbul: { sourceOnly: false } }),
    )
    for (const project of [own, upstream]) project.write({ ...routes, 'a.test.js': SPECS[name] })
    expect(await own.measure()).toEqual(await upstream.measure())
    expect(/\[split-off-code\] .*src\/routes\/stock\.tsx/.test(own.output)).toBe(name === 'visits no route')
  })

  test.for(['visits no route', 'visits every route'])(
    'warns after merging shards, of which one %s',
    async (name, { create }) => {
      const project = withRouter(create, { istanbul: { sourceOnly: false } })
      project.write({ ...routes, 'a.test.js': SPECS['visits no route'], 'b.test.js': SPECS[name] })
      for (const shard of ['1/2', '2/2']) await project.run(['--shard', shard, '--reporter=blob'])
      await project.measure(['--merge-reports'])
      expect(project.output.includes('[split-off-code]')).toBe(name === 'visits no route')
    },
  )

  test('code that no test visits is counted', async ({ create }) => {
    const project = withRouter(create, {})
    project.write({ ...routes, 'a.test.js': SPECS['visits no route'] })
    expect(await project.measure()).toMatchObject({
      'src/routes/stock.tsx': { statements: [1, 5], functions: [0, 2], branches: [0, 2], lines: { 4: 0 } },
      'src/routes/short.tsx': { statements: [1, 2], functions: [0, 1], branches: [0, 2] },
      'src/routes/shared.tsx': { statements: [2, 6], functions: [0, 4], branches: [0, 2] },
    })
    expect(project.output).not.toMatch('warning')
  })

  test.for([true, false])('visited routes pass the patch gate, with sourceOnly: %s', async (sourceOnly, { create }) => {
    const patch = { base: 'main', thresholds: { 100: true } }
    const project = withRouter(create, { istanbul: { sourceOnly, patch, perTest: true } })
    startRepository(project.root)
    project.write({ ...routes, 'a.test.js': SPECS['visits every route'] })
    await project.measure()
    expect((await project.cli(['who', 'src/routes/stock.tsx:5'])).output).toBe('a.test.js > t\n')

    project.write({ 'a.test.js': SPECS['visits every route'].replace('[0, 1]', '[1]') })
    expect(await project.run()).toMatchObject({ exit: 1, output: expect.stringMatching(/stock\.tsx:4 /) })
  })
})
