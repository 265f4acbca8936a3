import { expect } from 'vitest'
import { build, withApp } from '../../support/app.js'
import { sign, test } from '../../support/harness.js'

const files = {
  'index.html': '<script type="module" src="/main.js"></script>',
  'main.js': `import { sign } from './src/a'\nsign(1)`,
  'src/a.ts': sign,
}

test.concurrent.for([
  [{ includes: 'src' }, 'appCoverage.includes is not an option'],
  [{ exclude: '!src' }, 'appCoverage.exclude must be a glob that is not negated'],
])('%j is refused', async ([options, message], { create }) => {
  await expect(build(create(withApp({ files }, options)))).rejects.toThrow(message)
})

test.concurrent(
  'a build in which nothing is counted says so, and enabled wins over the variable',
  async ({ create }) => {
    const project = create(withApp({ files }, { include: 'lib', enabled: true }))
    expect(await build(project, {})).toContain('no file of this build was counted')
    project.configure(withApp({}, { enabled: false }))
    expect(await build(project)).not.toContain('vitest-istanbul')
  },
)

test.concurrent(
  'modules in a circle, a plain script, a BOM and CRLF are counted on a server too',
  async ({ create }) => {
    const script = `import { createServer } from 'vite'
    const server = await createServer({ configFile: 'vitest.config.js', server: { middlewareMode: true, ws: false } })
    await server.ssrLoadModule('/src/first é.ts')
    await server.close()`
    const project = create(
      withApp({
        files: {
          'src/first é.ts':
            `\uFEFFimport './second'\r\nimport './plain.js'\r\n` +
            `export function early(): number {\r\n  return 1\r\n}\r\n`,
          'src/second.ts': `import { early } from './first é'\nearly()\n`,
          'src/plain.js': `'use strict'\nglobalThis.plain = 1\n`,
          'render.js': script,
        },
      }),
    )
    expect(await project.node(['render.js'], { env: { VITE_COVERAGE: 'true' } })).toMatchObject({ exit: 0 })
    await project.cli(['merge', 'coverage-app', '--out', 'coverage'])
    expect(project.coverage()).toMatchObject({
      'src/first é.ts': { lines: { 4: 1 } },
      'src/second.ts': { lines: { 2: 1 } },
      'src/plain.js': { lines: { 2: 1 } },
    })
  },
)

test.concurrent("vite-plugin-istanbul's data without its maps is refused, with the remedy", async ({ create }) => {
  const script = `import { writeFileSync } from 'node:fs'
    import { createServer } from 'vite'
    import istanbul from 'vite-plugin-istanbul'
    const server = await createServer({ configFile: false, plugins: [istanbul({ include: 'src/*' })],
      server: { middlewareMode: true, ws: false }, optimizeDeps: { noDiscovery: true } })
    const { code } = await server.transformRequest('/src/a.ts')
    await server.close()
    const [, literal] = /coverageData = (\\{[^]*?\\n\\s*\\});\\s*var coverage/.exec(code)
    const { inputSourceMap, ...data } = (0, eval)('(' + literal + ')')
    writeFileSync('page.json', JSON.stringify({ [data.path]: data }))`
  // Every compiled position exists in this source too.
  const types = Array.from(
    { length: 8 },
    (_, index) => `type T${index} = 'a text that is longer than any compiled line'\n`,
  )
  const project = create({ files: { 'src/a.ts': types.join('') + sign, 'record.js': script } })
  expect(await project.node(['record.js'])).toMatchObject({ exit: 0 })
  const { exit, output } = await project.cli(['merge', 'page.json', '--out', 'merged'])
  expect([exit, output]).toEqual([
    1,
    expect.stringMatching(/positions in the compiled code and no source map.*appCoverage/),
  ])
})
