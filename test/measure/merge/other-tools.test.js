import { expect } from 'vitest'
import { testing, text } from '../../support/case-parts.js'
import { test } from '../../support/harness.js'

const SOURCE = `// A comment, and a blank line.

function never() { return 0 }
const unused = () => never()
function word(n, fallback = 'many') {
  switch (n) {
    case 0: return 'none'
    case 1: return [].map(item => item.missing()) && 'one'
    default: return fallback
  }
}
class Box {
  shut() { return false }
  open(wide) {
    if (wide) return 2
    /* c8 ignore next */
    if (wide === null) return never()
    return wide === undefined ? 0 : wide || 1
  }
}
function run() {
  for (const n of [1, 2, 3]) word(n, 'some')
  return [new Box().open(false), new Box().open(true), unused, idle(), ...once(1)]
}
function* idle() {
  return never()
}
function* once(n) {
  for (const item of [n, n]) yield item
}
class Unbuilt {
  static kind = 1
  size = never()
}
class Built {
  size = Unbuilt.kind ? 1 : never()
}
new Built()
module.exports = run
`
const files = {
  'src/a.cjs': SOURCE,
  'e2e.cjs': `require('./src/a.cjs')()`,
  'jest.config.cjs': `module.exports = { testMatch: ['**/*.jest.cjs'], transform: {}, cache: false }`,
  'a.jest.cjs': `test('run', () => void require('./src/a.cjs')())`,
}
const TOOLS = {
  c8: `c8 --include 'src/**' -o lines -r json node e2e.cjs`,
  jest: 'jest --coverage --coverageProvider=v8 --coverageReporters=json --coverageDirectory=lines',
}

test.for(Object.keys(TOOLS))(
  "V8's counts from %s become those of nyc, less what it ignores",
  async (tool, { create }) => {
    const project = create({ files })
    await Promise.all(
      [TOOLS[tool], `nyc --cache=false --include 'src/**' -r json --report-dir items node e2e.cjs`].map(command =>
        project.tool(command),
      ),
    )
    const nyc = project.coverage('items/coverage-final.json')['src/a.cjs']
    const expected = {
      ...nyc,
      statements: [nyc.statements[0] - 1, nyc.statements[1]],
      branches: [nyc.branches[0] - 1, nyc.branches[1]],
      lines: { ...nyc.lines, 17: 0 },
    }

    expect(await project.cli(['merge', 'lines', '--out', 'merged'])).toMatchObject({ exit: 0 })
    expect(project.coverage('merged/coverage-final.json')['src/a.cjs']).toEqual(expected)
    await project.cli(['merge', 'lines', 'items', '--out', 'merged'])
    expect(project.coverage('merged/coverage-final.json')['src/a.cjs']).toMatchObject({
      statements: nyc.statements,
      functions: nyc.functions,
      lines: { 6: 6 },
    })

    project.write({ 'src/a.cjs': SOURCE.replace('return fallback', 'return missing(fallback)') })
    expect(await project.cli(['merge', 'lines', '--out', 'merged'])).toMatchObject({
      exit: 1,
      output: expect.stringMatching(/does not fit src\/a\.cjs.*line 9/),
    })
  },
)

test('hits that find no partner are counted, with their files', async ({ create }) => {
  const range = (line, start, end) => ({ start: { line, column: start }, end: { line, column: end } })
  const data = {
    path: 'src/a.js',
    statementMap: { 0: range(1, 17, 18), 1: range(2, 9, 14) },
    s: { 0: 1, 1: 7 },
    fnMap: {},
    f: {},
    branchMap: {},
    b: {},
  }
  const files = {
    'src/a.js': text('export const a = 1', 'export { a as b }'),
    'a.test.js': testing(''),
    'other.json': JSON.stringify({ 'src/a.js': data }),
  }
  const project = create({ files, coverage: { istanbul: { mergeWith: 'other.json' } } })
  expect((await project.measure())['src/a.js'].statements).toEqual([1, 1])
  expect(project.output).toMatch(/\[unmatched-hits\] 7 hits .* src\/a\.js \(7\)/)
})

test('a folder of lcov says how to get JSON', async ({ create }) => {
  const project = create({ files: { 'other/lcov.info': 'TN:\n' } })
  expect(await project.cli(['merge', 'other', '--out', 'merged'])).toMatchObject({
    exit: 1,
    output: expect.stringMatching(/holds lcov.*--reporter=json/),
  })
})

test("vite-plugin-istanbul's positions past the end of a Vue file are refused", async ({ create }) => {
  const script = `import { writeFileSync } from 'node:fs'
    import vue from '@vitejs/plugin-vue'
    import { createServer } from 'vite'
    import istanbul from 'vite-plugin-istanbul'
    const plugins = [vue(), istanbul({ include: 'src/*' })]
    const server = await createServer({ configFile: false, plugins,
      server: { middlewareMode: true, ws: false }, optimizeDeps: { noDiscovery: true } })
    const { code } = await server.transformRequest('/src/A.vue')
    await server.close()
    const data = (0, eval)('(' + /coverageData = (\\{[^]*?\\n\\s*\\});\\s*var coverage/.exec(code)[1] + ')')
    writeFileSync('page.json', JSON.stringify({ [data.path]: data }))`
  const component = text(
    '<script setup>',
    `const props = defineProps(['on'])`,
    '</script>',
    '<template>',
    '  <b v-if="on">{{ props.on }}</b>',
    '</template>',
  )
  const project = create({ files: { 'src/A.vue': component, 'record.js': script } })
  expect(await project.node(['record.js'])).toMatchObject({ exit: 0 })
  const result = await project.cli(['merge', 'page.json', '--out', 'merged'])
  expect(result).toMatchObject({
    exit: 1,
    output: expect.stringMatching(/page\.json does not fit src\/A\.vue: it has line \d+, but the file has 6 lines/),
  })
})
