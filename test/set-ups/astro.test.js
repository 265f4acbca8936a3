import { expect } from 'vitest'
import { gate, testing, text } from '../support/case-parts.js'
import { test } from '../support/harness.js'
import { startRepository } from '../support/repository.js'

const component = (label, ...more) =>
  text('---', 'const { label } = Astro.props', '---', `<button>${label}</button>`, ...more)
const script = tag => [tag, '  if (location.hash)', '    throw new Error("never")', '</script>']

test('a script for the browser is a miss, and what a test renders is not', async ({ create }) => {
  const project = create({
    host: 'astro',
    imports: [`import { getViteConfig } from 'astro/config'`],
    wrap: 'getViteConfig',
    coverage: gate(),
    files: {
      'src/Buy.astro': component('{label}'),
      'a.test.js': testing(
        `import { experimental_AstroContainer as Container } from 'astro/container'\nimport Buy from './src/Buy.astro'`,
        `await (await Container.create()).renderToString(Buy, { props: { label: 'Buy' } })`,
      ),
    },
  })
  startRepository(project.root)
  const data = ['<script type="application/ld+json">', '  { "name": "Buy" }', '</script>']
  project.write({
    'src/Buy.astro': component('{label}!', ...script('<script>'), ...script('<script is:inline>'), ...data),
  })
  const { exit, output } = await project.run([], { env: { ASTRO_TELEMETRY_DISABLED: '1' } })
  expect([exit, output]).toEqual([1, expect.stringMatching(/src\/Buy\.astro:6-7[^]*Move it to a module/)])
  expect(project.json('coverage/patch.json').files['src/Buy.astro'].uncoveredLines).toEqual([6, 7, 10, 11])
})
