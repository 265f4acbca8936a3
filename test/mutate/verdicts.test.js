import { expect } from 'vitest'
import { hosts, inBrowser, test } from '../support/harness.js'
import { mutantsIn, mutated, testsOfA, verdictOnDisk } from '../support/mutants.js'

const A = ['src/a.js']
const GATED = [...A, '--max-survivors=0']
const one = 'export const one = () => 1\n'
const weak = `test('weak', () => void a.one())`

test.concurrent.for(hosts)(
  'code that runs outside a test, or for a later one, is judged (%s)',
  async (host, { create }) => {
    const project = create({
      host,
      test: { isolate: false, maxWorkers: 1 },
      files: {
        'src/a.js': `export const LIMIT = 2 + 3
export const UNUSED = 2 * 3
export const prepare = () => 'ready'
const compute = () => 7
let cached
/* istanbul ignore next */
export const get = () => (cached ??= compute())
export const settle = promise => promise.catch(() => {})
`,
        'a.test.js': testsOfA(`let state
beforeAll(() => void (state = a.prepare()))
test('fills the cache', () => void a.get())
test('reads (.*) [', () => expect([a.LIMIT, state, a.get()]).toEqual([5, 'ready', 7]))`),
        'b.test.js': testsOfA(
          `test('rejects', async () => { a.settle(Promise.reject(1)); await new Promise(setImmediate) })`,
        ),
      },
    })
    const { verdicts, mutants } = await mutated(project, A)
    expect(verdicts).toEqual([
      '1 2 - 3: killed',
      '2 2 / 3: survived',
      '3 undefined: killed',
      '4 undefined: killed',
      '8 undefined: killed',
    ])
    expect(mutants[1].tests).toEqual(['a.test.js', 'b.test.js'].map(file => ({ file, name: null })))
    expect(mutants[3].killedBy).toEqual({ file: 'a.test.js', name: 'reads (.*) [' })
  },
)

test.concurrent('each verdict is that of the edit on the disk, whatever the line ends', async ({ create }) => {
  const source = `export function fee(total, seen) {
  if (seen.add('é') && total >= 100) return 0
  return total > 10 ? 2 : 1
}
`
  const project = create({
    files: {
      'src/a.js': `\uFEFF${source.replaceAll('\n', '\r\n')}`,
      'a.test.js': testsOfA(`test('t', () => {
  const seen = new Set()
  expect([a.fee(100, seen), a.fee(20, seen), seen.size]).toEqual([0, 2, 1])
})`),
    },
  })
  await mutated(project, A)
  const mutants = mutantsIn(project.json('coverage/mutation.json'))
  expect(mutants.map(({ status }) => status)).toEqual(['Killed', 'Survived', 'Killed', 'Killed', 'Survived'])
  expect(mutants[0].source).toBe(source)
  for (const mutant of mutants) expect(await verdictOnDisk(project, mutant)).toBe(mutant.status)
})

test.concurrent('a test that already fails, or fails by itself later, kills nothing', async ({ create }) => {
  const project = create({
    files: {
      'src/a.js': `${one}export const two = () => 2\nexport const three = () => 3\n`,
      'a.test.js': testsOfA(`test('broken', () => expect(a.one() + a.two()).toBe(0))\n${weak}`),
      'b.test.js': testsOfA(
        `import { mkdirSync } from 'node:fs'\ntest('once', () => { a.three(); mkdirSync('made') })`,
      ),
    },
  })
  const { verdicts, mutants, remarks, failures } = await mutated(project, [...A, '--max-survivors=1'])
  expect(verdicts).toEqual(['1 undefined: survived', '2 undefined: undecided', '3 undefined: undecided'])
  expect(mutants[0].tests).toEqual([{ file: 'a.test.js', name: 'weak' }])
  expect(mutants[2].reason).toBe('b.test.js > once is flaky, or fails on something that an earlier run left behind')
  expect(remarks).toEqual(['These fail without any mutant, and prove nothing: a.test.js > broken'])
  expect(failures).toEqual([expect.stringContaining('2 mutants undecided')])
})

test.concurrent.for(hosts)('code whose tests could not run fails the gate (%s)', async (host, { create }) => {
  const project = create({
    host,
    files: {
      'src/a.js': one,
      'src/b.js': one,
      'a.test.js': testsOfA(`beforeAll(() => Promise.reject(new Error('down ' + process.pid)))\n${weak}`),
      'b.test.js': testsOfA(`import './gone.js'\n${weak}`, './src/b'),
      'c.test.js': `import { test } from 'vitest'\ntest('t', () => {})`,
    },
  })
  const { exit, verdicts } = await mutated(project, ['src', '--max-survivors=0'])
  expect([exit, verdicts]).toEqual([1, ['1 undefined: undecided', '1 undefined: undecided']])
})

test.concurrent.for([
  ['in its first two runs', [1, 2]],
  ['twice with one mutant, and once with a later one', [2, 3, 5]],
])('a test that fails by chance %s hides no survivor', async ([, failingRuns], { create }) => {
  const project = create({
    files: {
      'src/a.js': `${one}export const two = () => 2\nexport const three = () => 3\n`,
      'a.test.js': testsOfA(`import { appendFileSync, statSync } from 'node:fs'
test('flaky', () => {
  void [a.one(), a.two(), a.three()]
  appendFileSync('runs', '.')
  expect([${failingRuns}]).not.toContain(statSync('runs').size)
})`),
    },
  })
  expect((await mutated(project, A)).verdicts).toEqual([1, 2, 3].map(line => `${line} undefined: survived`))
})

test.concurrent('a test that is slow once, as on a busy machine, kills nothing', async ({ create }) => {
  const slow = `test('slow', () => new Promise(done => setTimeout(done, a.one() ? 0 : 1100)))`
  const project = create({ test: { testTimeout: 1000 }, files: { 'src/a.js': one, 'a.test.js': testsOfA(slow) } })
  expect((await mutated(project, A)).verdicts).toEqual(['1 undefined: survived'])
})

test.concurrent(
  'an endless loop is stopped by counting, in another file and behind a catch too',
  async ({ create }) => {
    const project = create({
      test: { testTimeout: 600_000 },
      files: {
        'src/a.js': 'export const step = () => 1\n',
        'src/walk.js': `export function walk(step) {\n  for (let at = 0; at !== 3; ) try { at += step } catch {}\n}\n`,
        'a.test.js': testsOfA(
          `import { walk } from './src/walk'\ntest('t', () => { try { walk(a.step()) } catch {} })`,
        ),
      },
    })
    const { exit, mutants } = await mutated(project, GATED)
    expect([exit, mutants]).toMatchObject([0, [{ status: 'killed', reason: 'a loop did not end' }]])
    expect(mutantsIn(project.json('coverage/mutation.json'))).toMatchObject([{ status: 'Timeout' }])
  },
)

test.concurrent.for(hosts)('a crash is blamed on the mutant that caused it (%s)', async (host, { create }) => {
  const project = create({
    host,
    files: {
      'src/a.js': `${one}export const two = () => 2\n`,
      'a.test.js': testsOfA(`test('t', () => void (a.one() || process.kill(process.pid, 'SIGKILL')))`),
      'b.test.js': testsOfA(`test('t', () => void a.two())`),
    },
  })
  expect((await mutated(project, A)).verdicts).toEqual(['1 undefined: killed', '2 undefined: survived'])
})

test.concurrent('a hang that no loop counts is ended by the clock', async ({ create }) => {
  const block = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)'
  const project = create({
    test: { testTimeout: 500, hookTimeout: 500 },
    files: { 'src/a.js': one, 'a.test.js': testsOfA(`test('t', () => void (a.one() || ${block}))`) },
  })
  expect((await mutated(project, A)).mutants).toMatchObject([{ status: 'killed', reason: 'the test file did not end' }])
})

test.concurrent.for(hosts)('code that runs where no mutant can go is named (%s)', async (host, { create }) => {
  const inNode = { test: { name: 'node', include: ['a.test.js'], globalSetup: 'set-up.js' } }
  const browser = inBrowser(host)
  const project = create({
    host,
    imports: [...(browser.imports ?? []), `import './src/port.js'`],
    test: { projects: [inNode, { test: { name: 'browser', include: ['page.test.js'], ...browser.test } }] },
    files: {
      'src/a.js': `${one}export const inChild = () => 2\nexport const inSetup = () => 3\n`,
      'src/page.js': 'export const title = () => "a"\n',
      'src/port.js': 'export const port = 1 + 2\n',
      'cli.js': `import { inChild } from './src/a.js'\nconsole.log(inChild())`,
      'set-up.js': `import { inSetup } from './src/a.js'\nexport default () => void inSetup()`,
      'page.test.js': testsOfA(`test('t', () => expect(a.title()).toBe('a'))`, './src/page'),
      'a.test.js': testsOfA(`import { execFileSync } from 'node:child_process'
test('weak', () => void [a.one(), a.inChild()])
test('child', () => expect(String(execFileSync(process.execPath, ['cli.js']))).toBe('2\\n'))`),
    },
  })
  const { exit, mutants, failures } = await mutated(project, ['src', '--max-survivors=1'])
  expect(mutants.map(({ status, reason }) => reason ?? status)).toEqual([
    'survived',
    'Node runs it without Vite, in a child process, a thread or an externalized module',
    '`globalSetup` runs it',
    'tests in browser mode import it (page.test.js)',
    'the config imports it',
  ])
  expect([exit, failures]).toEqual([1, [expect.stringMatching(/4 mutants out of reach.*mutate\.exclude/)]])
})

test.concurrent(
  'a source that a plugin compiles from the disk fails the gate, unless it is left out',
  async ({ create }) => {
    const project = create({
      imports: [`import typescript from '@rollup/plugin-typescript'`],
      plugins: ['typescript()'],
      files: {
        'tsconfig.json': JSON.stringify({
          compilerOptions: { target: 'es2022', sourceMap: true, types: [] },
          include: ['src'],
        }),
        'src/a.ts': one,
        'a.test.js': testsOfA(weak, './src/a.ts'),
      },
    })
    expect(await mutated(project, ['src', '--max-survivors=0'])).toMatchObject({
      exit: 1,
      verdicts: ['1 undefined: out-of-reach'],
    })
    project.configure({ coverage: { istanbul: { mutate: { exclude: 'src/*.ts' } } } })
    expect(await mutated(project, ['src', '--max-survivors=0'])).toMatchObject({
      exit: 0,
      remarks: ['Left out by coverage.istanbul.mutate.exclude: src/a.ts'],
    })
    expect(Object.keys(await project.measure())).toEqual(['src/a.ts'])
  },
)

test.concurrent.for(hosts)(
  'state that a kept worker or a shared run would hide kills (%s)',
  async (host, { create }) => {
    const { mutants, output } = await mutated(create({ host, fixture: 'shared-state' }), ['src'], {
      env: { DEBUG: 'vitest:mutate' },
    })
    expect(mutants.filter(({ status }) => status !== 'killed').map(({ line }) => line)).toEqual([15, 16, 27, 30])
    expect(output).toMatch(/"mutants":\[\d+,\d+.*passed/)
  },
)

test.concurrent('a test that the switches break gives no survivor', async ({ create }) => {
  const text = `test('text', () => expect(String(a.one)).toBe('() => 1'))`
  const project = create({ files: { 'src/a.js': one, 'a.test.js': testsOfA(`${weak}\n${text}`) } })
  const { mutants } = await mutated(project, A)
  expect(mutants).toMatchObject([{ status: 'out-of-reach', reason: expect.stringContaining('switches') }])
})

test.concurrent.for(['threads', 'vmThreads'])('mutants are switched on in the pool %s', async (pool, { create }) => {
  const files = { 'src/a.js': one, 'a.test.js': testsOfA(`test('t', () => expect(a.one()).toBe(1))`) }
  const project = create({ test: { pool, fsModuleCache: true }, files })
  await project.vitest(['run'])
  expect((await mutated(project, A)).verdicts).toEqual(['1 undefined: killed'])
})

test.concurrent.for(hosts)('the scripts of Vue and Svelte, and JSX, are mutated (%s)', async (host, { create }) => {
  const project = create({
    host,
    imports: [`import vue from '@vitejs/plugin-vue'`, `import { svelte } from '@sveltejs/vite-plugin-svelte'`],
    plugins: ['vue()', 'svelte()'],
    files: {
      'src/A.vue': `<script setup lang="ts">
const props = defineProps<{ n: number }>()
defineExpose({})
const next = props.n + 1
</script>
<template><p>{{ next * 2 }}</p></template>
`,
      'src/B.svelte': `<script>\n  let { n } = $props()\n  const next = $derived(n * 2)\n</script>\n<p>{next}</p>\n`,
      'src/c.jsx': `/** @jsxRuntime classic */\n/** @jsx Array */\nexport const c = <p>{1 + 2}</p>\n`,
      'a.test.js': `import { expect, test } from 'vitest'
import { render } from 'svelte/server'
import { createSSRApp } from 'vue'
import { renderToString } from 'vue/server-renderer'
import A from './src/A.vue'
import B from './src/B.svelte'
import { c } from './src/c'
test('vue', async () => expect(await renderToString(createSSRApp(A, { n: 1 }))).toBe('<p>4</p>'))
test('others', () => expect([render(B, { props: { n: 1 } }).body, c]).toHaveLength(2))
`,
    },
  })
  const { verdicts, remarks } = await mutated(project, ['src/A.vue', 'src/B.svelte', 'src/c.jsx'])
  expect(verdicts).toEqual(['4 props.n - 1: killed', '3 n / 2: survived', '3 1 - 2: survived'])
  expect(remarks).toEqual(['Templates are not mutated, only scripts: src/A.vue, src/B.svelte'])
})
