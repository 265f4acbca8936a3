import { readdirSync, writeFileSync } from 'node:fs'
import { describe, expect } from 'vitest'
import { hosts, spec, test } from '../../support/harness.js'

const OWN_CACHE = 'node_modules/.cache/vitest-istanbul'
const files = {
  'src/a.ts':
    'export class A {\n  skip() {\n    return 1\n  }\n  run(n: number) {\n    /* istanbul ignore start */\n' +
    '    return n || 2\n  }\n}\n',
  'src/b.ts': 'export class B {\n  skip() {\n    return 1\n  }\n  run(n: number) {\n    return n || 2\n  }\n}\n',
  'a.test.ts': `import './src/a'\n${spec('B', 'new B().run(1)', './src/b')}`,
}
const cold = { statements: [1, 2], functions: [1, 2], branches: [1, 2], lines: { 3: 0, 6: 1 } }

// Vitest 3 has no module cache, 4 an opt-in one, and 5 has it on.
describe.each(hosts)('%s', host => {
  const options = {
    host,
    way: 'besideUpstream',
    files,
    test: host === 'v4' ? { experimental: { fsModuleCache: true } } : {},
  }
  const b = async (project, args) => (await project.measure(args))['src/b.ts']

  test('a warm run equals a cold one, whatever happened in between', async ({ create }) => {
    const project = create(options)
    expect(await b(project)).toEqual(cold)
    expect(await b(project)).toEqual(cold)
    expect(project.output).toContain('src/a.ts:6')

    // From the command line, so that the config's text, which Vitest hashes, stays the same.
    expect(await b(project, ['--coverage.ignoreClassMethods=skip'])).toMatchObject({ functions: [1, 1] })
    for (const entry of readdirSync(project.path(OWN_CACHE)))
      writeFileSync(project.path(`${OWN_CACHE}/${entry}`), 'damaged')
    expect(await b(project)).toEqual(cold)
    project.remove(OWN_CACHE)
    expect(await b(project)).toEqual(cold)
  })

  test.skipIf(host === 'v3')('switching between upstream and this package', async ({ create }) => {
    const project = create(options)
    // One config and one plugin name for both, so that nothing but the provider tells the cache entries apart.
    project.write({
      'vitest.config.js': project
        .read('vitest.config.js')
        .replace('istanbul()', `process.env.UPSTREAM ? { name: 'vitest-istanbul' } : istanbul()`),
    })
    for (const UPSTREAM of ['1', '', '1', ''])
      expect((await project.measure([], { env: { UPSTREAM } }))['src/b.ts']).toEqual(cold)
  })
})

test('counts without a map are an error that names the file', async ({ create }) => {
  const stray = `globalThis.__VITEST_COVERAGE__['1 unknown 1   src/lost.ts'] = [1]`
  const { exit, output } = await create({ files: { ...files, 'a.test.ts': spec('B', stray, './src/b') } }).run()
  expect(output).toMatch(/location map is unknown: src\/lost\.ts/)
  expect(exit).toBe(1)
})
