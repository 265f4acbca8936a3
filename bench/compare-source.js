// Runs real code with default options, and again with stock Istanbul's counters put into its source before any compiler
// sees it. Every item has to be in both, and to have run in both or in neither.
import { cpSync } from 'node:fs'
import { globSync } from 'tinyglobby'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { tsconfig } from '../test/support/case-parts.js'
import { hosts } from '../test/support/hosts.js'
import { Project } from '../test/support/project.js'
import { benchModule, withRepeatableTests, workloads } from './workloads.js'

/** The package of RxJS has no tests. This one gives each of its functions some likely arguments. */
const RXJS_TEST = `import { test } from 'vitest'
import * as rx from './src/index'
test('all', () => {
  rx.config.onUnhandledError = () => {}
  const source = rx.of(1, 2, 2, 3)
  const likely = [[], [2], [value => value > 1], [() => source], [source], [source, source], [[source, source]]]
  const endless = /^(animationFrames|expand|generate|interval|range|repeat|retry|time|window|buffer|audit|sample)|Time$/
  for (const [name, make] of Object.entries(rx)) {
    for (const values of typeof make === 'function' && !endless.test(name) && name !== 'delay' ? likely : []) {
      try {
        const made = make(...values)
        const stream = typeof made === 'function' ? source.pipe(made) : made
        made?.catch?.(() => {})
        stream.subscribe({ error() {} }).unsubscribe()
      } catch {}
    }
  }
})
`

function rxjs(target) {
  return ({ host, test }) => {
    const vite = host === 'v3' ? { esbuild: { target } } : { oxc: { target } }
    const project = new Project({ host, test, vite, files: { 'a.test.ts': RXJS_TEST, 'tsconfig.json': tsconfig() } })
    cpSync(benchModule('rxjs/src'), project.path('src'), {
      recursive: true,
      filter: path => !/\.js(on)?$|umd/.test(path),
    })
    return project
  }
}

const CORPORA = {
  'zod': [options => withRepeatableTests(workloads.zod(options)), ['src/v4/**/*.ts', '!**/tests/**']],
  'rxjs': [rxjs('esnext'), ['src/**/*.ts']],
  'rxjs for ES2015': [rxjs('es2015'), ['src/**/*.ts']],
}

const SAVE_HITS = `import { appendFileSync } from 'node:fs'
import { afterAll } from 'vitest'
afterAll(() => {
  const files = Object.values(globalThis.__coverage__ ?? {}).map(({ path, s, f, b }) => ({ path, s, f, b }))
  appendFileSync('hits.jsonl', JSON.stringify(files) + '\\n')
})
`

async function withStockCounters(project, patterns) {
  const instrumenter = createInstrumenter({ esModules: true, parserPlugins: ['typescript'] })
  const files = {}
  for (const name of globSync(patterns, { cwd: project.root })) {
    project.write({ [name]: instrumenter.instrumentSync(project.read(name), name) })
    files[name] = structuredClone(instrumenter.lastFileCoverage())
  }
  project.write({ 'save-hits.js': SAVE_HITS })
  // A test that reads a function's text may fail on these counters.
  await project.vitest(['run'])
  for (const { path, s, f, b } of project
    .read('hits.jsonl')
    .trim()
    .split('\n')
    .flatMap(line => JSON.parse(line))) {
    for (const id in s) files[path].s[id] += s[id]
    for (const id in f) files[path].f[id] += f[id]
    for (const id in b) b[id].forEach((hits, arm) => (files[path].b[id][arm] += hits))
  }
  return files
}

function itemsOf(name, { statementMap, fnMap, branchMap, s, f, b }) {
  const item = (kind, { start, end }, hits) =>
    `${name}:${start.line}:${start.column}-${end.line}:${end.column} ${kind} ${hits ? 'ran' : 'never ran'}`
  return [
    ...Object.keys(s).map(id => item('statement', statementMap[id], s[id])),
    ...Object.keys(f).map(id => item('function', fnMap[id].loc, f[id])),
    ...Object.keys(b).flatMap(id => b[id].map((hits, arm) => item(`arm ${arm}`, branchMap[id].loc, hits))),
  ]
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CORPORA)
for (const [host, name] of hosts.flatMap(host => names.map(name => [host, name]))) {
  const [create, patterns] = CORPORA[name]
  const [ours, stock] = [create({ host }), create({ host, test: { setupFiles: ['save-hits.js'] } })]
  const [, files] = await Promise.all([ours.measure(), withStockCounters(stock, patterns)])
  const expected = new Set(Object.entries(files).flatMap(([file, data]) => itemsOf(file, data)))
  const data = Object.values(ours.json('coverage/coverage-final.json'))
  const found = new Set(data.flatMap(file => itemsOf(file.path.slice(ours.root.length + 1), file)))
  const [missing, extra] = [
    [...expected].filter(item => !found.has(item)),
    [...found].filter(item => !expected.has(item)),
  ]
  const ran = [...expected].filter(item => !item.endsWith('never ran')).length
  console.log(
    `${name} on ${host}: ${expected.size} items, ${ran} ran, ${Math.max(missing.length, extra.length)} differ`,
  )
  for (const item of missing.slice(0, 10)) console.log(`  only stock: ${item}`)
  for (const item of extra.slice(0, 10)) console.log(`  only ours:  ${item}`)
  if (missing.length || extra.length) process.exitCode = 1
  for (const project of [ours, stock]) project.dispose()
}
