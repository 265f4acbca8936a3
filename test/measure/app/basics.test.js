import { readdirSync } from 'node:fs'
import { expect } from 'vitest'
import { build, withApp } from '../../support/app.js'
import { sign, signCalled, signProject, test } from '../../support/harness.js'

const page = {
  'index.html': '<script type="module" src="/main.js"></script>',
  'main.js': `import { sign } from './src/a'\nglobalThis.sign = sign`,
}

test('a build has standard coverage only when it is asked for, and that merges', async ({ create }) => {
  const vite = { build: { modulePreload: false } }
  const project = create(withApp({ files: { ...signProject, ...page }, vite }))
  const bundle = () => readdirSync(project.path('dist/assets')).map(name => `dist/assets/${name}`)
  expect(await build(project, {})).not.toContain('vitest-istanbul')
  expect(project.read(bundle()[0])).not.toMatch(/cov|istanbul/i)

  expect(await build(project)).toContain('THIS BUILD HAS COVERAGE COUNTERS')
  expect(bundle()).toHaveLength(1)
  // The collector zeroes one table at a time, although the function and its first statement share a counter.
  const collect = `await import('./${bundle()[0]}')
    const [file] = Object.values(__coverage__)
    sign(5)
    for (const id in file.s) file.s[id] = 0
    console.error(file.f[0])
    file.f = {}
    Object.values(file.b).forEach(arms => arms.fill(0))
    sign(-1)
    console.log(JSON.stringify(__coverage__))`
  const { stdout, output } = await project.node(['--input-type=module', '-e', collect])
  expect(output.replace(stdout, '')).toBe('1\n')

  project.write({ 'page.json': stdout })
  const merging = [['--coverage.istanbul.mergeWith=page.json'], { env: { VITE_COVERAGE: 'true' } }]
  expect(await project.measure(...merging)).toEqual({ 'src/a.ts': signCalled(1, 1) })
  project.write({ 'src/a.ts': sign.replace('n < 0', 'n < 1') })
  expect((await project.run(...merging)).output).toContain('page.json is stale: src/a.ts has changed')
})
