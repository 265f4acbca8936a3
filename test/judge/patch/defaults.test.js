// With no further option, the gate misses nothing that did not run, and blames nothing else.
import { gate, tested, testing, text, untested } from '../../support/case-parts.js'
import { code } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

const strict = gate({ 100: true })
const missesIn = (...places) =>
  new RegExp(`Not run by any test:\n${places.map(place => `  src/${place} .*\n`).join('')}(?!  src)`)

const SKIPPING = text(
  'export function fill(cache, hooks, key) {',
  '  cache.price ??= cache.net * 1.2',
  '  cache.name ||=',
  '    String(key)',
  '  cache.open &&= () => {}',
  '  hooks.onFill?.(key, cache)',
  '  hooks.log?.write()',
  '  hooks.rows?.[key]',
  '  hooks.other ??= /* istanbul ignore next */ fail()',
  '  return cache?.address?.city',
  '}',
)
const filling = calls => ({
  base: tested,
  files: { 'src/new.js': SKIPPING, 'new.test.js': testing(`import { fill } from './src/new.js'`, calls) },
  coverage: strict,
})

const withoutInclude = (files, expected) => ({
  base: tested,
  files,
  coverage: { ...strict, include: code('undefined') },
  expect: expected,
})
const typeTest = testing(`import { expectTypeOf } from 'vitest'`, 'expectTypeOf(1).toBeNumber()')
const page = '<h1>Shop</h1>\n<script>\n  start()\n</script>\n<script type="application/json">\n{}\n</script>\n'

runCases({
  'code-that-short-circuits-skipped': {
    ...filling(`fill({ price: 1, name: 'x' }, { other: 1 }, 0)`),
    expect: { exit: 1, output: missesIn('new.js:4', 'new.js:2', 'new.js:5', 'new.js:6', 'new.js:7', 'new.js:8') },
  },
  'short-circuits-that-always-went-on': {
    ...filling(`const cache = { open: 1, address: {} }
      fill(cache, { onFill() {}, log: { write() {} }, rows: [], other: 1 }, 0)
      cache.open()`),
    expect: { output: /Changed statements : 100%/ },
  },
  'new-source-without-include': host => ({
    ...withoutInclude({ 'src/deep/mine.js': untested }, { exit: 1, output: missesIn('deep/mine.js:2') }),
    ...(host === 'v3' && { coverage: strict }),
  }),
  'config-and-script-without-include': {
    ...withoutInclude(
      { 'eslint.config.js': 'export default [{}]\n', 'scripts/release.js': untested, 'src/fixtures/a.js': untested },
      { output: /^(?![^]*eslint)[^]*scripts\/release\.js, src\/fixtures/ },
    ),
    // Vitest 3 always has patterns.
    expectOn: { v3: { exit: 1, output: /scripts\/release\.js:2/ } },
  },
  'type-tests-and-benchmarks': {
    base: tested,
    files: {
      'src/a.test-d.ts': typeTest,
      'src/checks/a.ts': typeTest,
      'src/a.bench.js': untested,
      'src/b.ts': untested,
    },
    test: { typecheck: { include: ['src/**/*.ts'] } },
    coverage: { ...strict, exclude: [] },
    expect: { exit: 1, output: missesIn('b.ts:2'), rows: ['src/a.js', 'src/b.ts'] },
  },
  'solid-children-that-never-render': {
    base: tested,
    imports: [`import solid from 'vite-plugin-solid'`],
    plugins: ['solid()'],
    test: { environment: 'jsdom' },
    files: {
      'src/App.jsx': text(
        'export function App(p) {',
        '  return <div>',
        '    {p.a && <b>x</b>}',
        '    {p.a ? <b>x</b> : <i>y</i>}',
        '    <Show when={p.admin}>',
        '      <span>{p.does.not.exist()}</span>',
        '    </Show>',
        '  </div>',
        '}',
      ),
      'b.test.jsx': testing(
        `import { render } from 'solid-js/web'\nimport { App } from './src/App.jsx'`,
        `for (const a of [true, false]) render(() => <App a={a} />, document.createElement('p'))`,
      ),
    },
    coverage: strict,
    expect: { exit: 1, output: /src\/App\.jsx:6 +statement never ran/ },
  },
  'script-in-a-page': {
    base: tested,
    files: { 'src/index.html': page, 'src/notes.md': `\`\`\`html\n${page}\`\`\`\n` },
    coverage: { ...strict, extension: ['.js', '.html', '.md'] },
    expect: { exit: 1, output: missesIn('index.html:3') },
  },
  'thresholds-over-no-file': {
    files: tested,
    coverage: { include: ['source/**'], thresholds: { lines: 90 } },
    expect: { exit: 1, output: /ERROR: .*coverage\.include/ },
  },
})
