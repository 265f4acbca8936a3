import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { gunzipSync, gzipSync } from 'node:zlib'
import { describe, expect } from 'vitest'
import { mounting, testing, withVue } from '../../support/case-parts.js'
import { hosts, inBrowser, skipWithoutBrowser, test } from '../../support/harness.js'
import { ADD, edit, expectExactRun, expectRun, HALF, math, OTHER } from '../../support/incremental-checks.js'
import { recorded, runAndList } from '../../support/incremental.js'
import { gitIn, startRepository } from '../../support/repository.js'

const RECORDS = 'node_modules/.cache/vitest-istanbul-incremental/records.json.gz'

describe.each(hosts)('%s', host => {
  test('runs the files that entered a changed function, and gates on all', async ({ create }) => {
    const istanbul = { perTest: true, patch: { base: 'main', thresholds: { lines: 100 } } }
    const project = await recorded(create(math({ host, coverage: { istanbul } })))
    const { exit, output } = await expectRun(project, [], '0 test files ran, 2 reused. Nothing needed to run.')
    expect([exit, output.includes('No test files found'), output.includes('partial')]).toEqual([0, false, false])

    edit(project, 'n / 2', 'n * 0.5')
    expect(await expectExactRun(project, [HALF], 'half.test.js: it calls src/math.js:3, which changed')).toMatchObject({
      exit: 0,
    })
    edit(project, 'export const add', '// A note.\n\nexport const add')
    edit(project, 'return 1', 'if (!add) return 2\n  return 3')
    expect(await expectExactRun(project, [])).toMatchObject({ exit: 1, failed: [] })
    edit(project, 'a + b', 'a - b')
    expect(await expectExactRun(project, [ADD])).toMatchObject({ failed: [ADD] })
    await expectRun(project, [ADD], 'it did not pass in full last time')
  })

  // Each test file depends on a function that it never enters, or on a file in a way that no import shows.
  const UNSEEN = {
    'reads a source': [
      `import { readFileSync } from 'node:fs'`,
      `expect(readFileSync('src/math.js', 'utf8')).toContain('return 1')`,
    ],
    'imports its text': [`import text from './src/math.js?raw'`, `expect(text).toContain('return 1')`],
    "takes a function's text": [
      `import { unused } from './src/math.js'`,
      `expect(new Function('return ' + unused)()()).toBe(1)`,
    ],
    'starts a process': [
      `import { execFileSync } from 'node:child_process'`,
      `execFileSync(process.execPath, ['check.js'])`,
    ],
    'starts a thread': [
      `import { Worker } from 'node:worker_threads'\nimport { once } from 'node:events'`,
      `await once(new Worker('./check.js'), 'exit')`,
    ],
    'requires a file that imports it': [
      `import { createRequire } from 'node:module'`,
      `createRequire(import.meta.url)('./check.js')`,
    ],
  }
  test('a test file that uses a source in another way runs', async ({ create }) => {
    const files = Object.entries(UNSEEN).map(([name, parts]) => [`${name}.test.js`, testing(...parts)])
    const check = `import { unused } from './src/math.js'\nif (unused() !== 1) throw new Error('wrong')`
    const project = await recorded(create(math({ host, files: { ...Object.fromEntries(files), 'check.js': check } })))
    await expectRun(project, ['starts a process.test.js', 'starts a thread.test.js'], 'it starts a process or thread')
    edit(project, 'return 1', 'return 2')
    const names = files.map(([name]) => name).sort()
    expect(await expectExactRun(project, names)).toMatchObject({ failed: names })
  })

  test('snapshots, ignored modules and virtual modules belong to their test file', async ({ create }) => {
    const plugin = `{ name: 'size', resolveId: id => (id === 'virtual:size' ? '\\0size' : null),
      load: id => (id === '\\0size' ? 'export default ' + readFileSync('src/math.js').length : null) }`
    const project = await recorded(
      create(
        math({
          host,
          imports: [`import { readFileSync } from 'node:fs'`],
          plugins: [plugin],
          test: { server: { deps: { external: ['/built/'] } } },
          files: {
            '.gitignore': 'built\nnotes.txt',
            'built/index.js': `export * from './inner.js'`,
            'built/inner.js': 'export const value = 1',
            'built.test.js': testing(`import { value } from './built/index.js'`, 'expect(value).toMatchSnapshot()'),
            'size.test.js': testing(`import size from 'virtual:size'`, 'expect(size).toBeLessThan(200)'),
          },
        }),
      ),
    )
    project.write({ 'notes.txt': 'ignored' })
    await expectRun(project, [])
    edit(project, '`;', '`; // A note.', '__snapshots__/built.test.js.snap')
    await expectRun(project, ['built.test.js'], 'built.test.js.snap changed')
    edit(project, '1', '2', 'built/inner.js')
    edit(project, 'return 1', `return '${'long'.repeat(50)}'`)
    expect(await expectExactRun(project, ['built.test.js', 'size.test.js'])).toMatchObject({ exit: 1 })
  })

  test('projects are judged apart, and one in a vm pool always runs', async ({ create }) => {
    const project = create(math({ host }))
    const projects = [
      { test: { name: 'node', pool: 'threads' } },
      { test: { name: 'dom', environment: 'happy-dom', include: [HALF] } },
      { test: { name: 'loose', include: [ADD], pool: 'vmThreads' } },
    ]
    project.configure({ test: { projects } })
    await recorded(project)
    edit(project, 'n / 2', 'n * 0.5')
    await expectExactRun(project, [ADD, HALF, HALF], 'vmThreads is not traced')
    edit(project, 'return 1', 'return 2')
    await expectExactRun(project, [ADD], '1 test file ran, 3 reused')
    await expectRun(project, [HALF], 'no records yet', ['--project=dom'])
    await expectRun(project, [ADD], '3 reused')
  })

  test.for([1, 2])('test files that share %i workers are reused all or none', async (maxWorkers, { create }) => {
    const reader = `import fs from 'node:fs'
      const { readFileSync } = fs
      export const read = name => readFileSync(name, 'utf8')`
    const reading = name => testing(`import { read } from './read.js'`, `expect(read('${name}')).toBe('1')`)
    const files = {
      'read.js': reader,
      'a.txt': '1',
      'b.txt': '1',
      'a.test.js': reading('a.txt'),
      'b.test.js': reading('b.txt'),
    }
    const project = await recorded(create(math({ host, files, test: { isolate: false, maxWorkers, minWorkers: 1 } })))
    const all = ['a.test.js', ADD, 'b.test.js', HALF]
    edit(project, 'return 1', 'return 2')
    project.write({ 'notes.md': 'text' })
    await expectRun(project, [], '4 reused')
    for (const name of ['a.txt', 'b.txt']) {
      project.write({ [name]: '2' })
      expect(await expectRun(project, all)).toMatchObject({ exit: 1 })
      project.write({ [name]: '1' })
      await expectRun(project, all)
    }
    edit(project, 'n / 2', 'n * 0.5')
    await expectRun(project, all, 'it runs without isolation, and')
    project.remove('a.test.js')
    await expectRun(project, all.slice(1))
  })

  test('what globalSetup uses is a part of every test', async ({ create }) => {
    const setup = `import { unused } from './src/math.js'\nexport default ({ provide }) => provide('value', unused())`
    const other = testing(`import { inject } from 'vitest'`, `expect(inject('value')).toBe(1)`)
    const project = await recorded(
      create(math({ host, test: { globalSetup: 'setup.js' }, files: { 'setup.js': setup, [OTHER]: other } })),
    )
    await expectRun(project, [])
    edit(project, 'return 1', 'return 2')
    expect(await expectRun(project, [ADD, HALF, OTHER], 'src/math.js changed, and every test')).toMatchObject({
      exit: 1,
    })
  })

  test('records hold no absolute path, and serve another checkout', async ({ create }) => {
    const view = `<script setup>\nconst never = () => 1\n</script>\n<template><p @click="never">a</p></template>\n`
    const files = { 'src/View.vue': view, [OTHER]: mounting('View.vue') }
    const options = math({ host, ...withVue, files }, { dir: 'records' })
    const first = await recorded(create(options))
    expect(String(gunzipSync(readFileSync(first.path('records/records.json.gz'))))).not.toContain(first.parent)
    const second = create({ ...options, name: 'é lse' })
    startRepository(second.root)
    cpSync(first.path('records'), second.path('records'), { recursive: true })
    edit(second, 'n / 2', 'n * 0.5')
    edit(second, '() => 1', '() => 2 || 3', 'src/View.vue')
    await expectExactRun(second, [HALF])
  })
})

test('each trigger runs everything, and is named', async ({ create }) => {
  const project = await recorded(create(math()))
  const all = [ADD, HALF]
  await expectRun(project, [], '', ['--coverage.istanbul.incremental', '--maxWorkers=2'])
  edit(project, 'export default', '// A note.\nexport default', 'vitest.config.js')
  await expectRun(project, all, 'vitest.config.js changed')
  await expectRun(project, all, 'the option testTimeout changed', ['--testTimeout=999'])
  await expectRun(project, all, 'an option of coverage.istanbul changed', [
    '--testTimeout=999',
    '--coverage.istanbul.shortCircuits',
  ])
  await expectRun(project, all, 'snapshots are being updated', ['--update'])
  project.remove('.git')
  await expectRun(project, all, 'there is no git repository')
})

test.for(hosts)('ignored files count for the tests that look for them, on %s', async (host, { create }) => {
  const fs = `import * as fs from 'node:fs'`
  const files = {
    '.gitignore': 'gen\nsrc/name.js',
    'docs/a.md': '',
    'gen/deep/a.js': '',
    'gen/built.txt': '',
    'gen/test.env': 'SETTING=a',
    'src/name.ts': 'export default 1',
    'a.module.css': `.button { composes: x from './b.module.css' }`,
    'b.module.css': '.x { color: red }',
    'lists.test.js': testing(fs, `expect(fs.readdirSync('docs')).toHaveLength(1)`),
    'globs.test.js': testing('', `expect(Object.keys(import.meta.glob(['./gen/**/*.js']))).toHaveLength(1)`),
    'exists.test.js': testing(fs, `expect(fs.existsSync('gen/built.txt')).toBe(true)`),
    'env.test.js': testing('', `process.loadEnvFile('gen/test.env')\nexpect(process.env.SETTING).toBe('a')`),
    'composes.test.js': testing(`import names from './a.module.css'`, `expect(names.button).toContain('_x_')`),
    'styles.test.js': testing(`import './b.module.css'`),
    'name.test.js': testing(`import value from './src/name'`, 'expect(value).toBe(1)'),
  }
  const project = await recorded(create(math({ host, files, test: { css: true } }, { ignore: 'docs' })))
  await expectRun(project, [])
  project.write({
    'docs/b.md': '',
    'gen/deep/b.js': '',
    'gen/test.env': 'SETTING=b',
    'b.module.css': '.y { color: red }',
  })
  project.remove('gen/built.txt')
  const failed = ['composes', 'env', 'exists', 'globs', 'lists'].map(name => `${name}.test.js`)
  expect(await expectExactRun(project, [...failed, 'styles.test.js'], 'a file came or went in docs')).toMatchObject({
    failed,
  })
  project.write({ 'src/name.js': 'export default 2' })
  const { results, output } = await runAndList(project)
  expect([results.failed, output]).toEqual([
    [...failed, 'name.test.js'],
    expect.stringContaining('name.test.js: it compiles to other code'),
  ])
})

test.for([false, true])(
  'a source behind a symlink keeps its row, with preserveSymlinks: %s',
  async (preserveSymlinks, { create }) => {
    const files = {
      'lib/real.js': 'export const one = () => 1\n',
      [OTHER]: testing(`import { one } from './src/link.js'`, 'one()'),
    }
    const project = create(
      math({ files, vite: { resolve: { preserveSymlinks } }, coverage: { include: ['{src,lib}/**'] } }),
    )
    symlinkSync('../lib/real.js', project.path('src/link.js'))
    await expectExactRun(await recorded(project), preserveSymlinks ? [OTHER] : [])
  },
)

test('a test file that may use any file runs for one in a submodule, unless ignore names it', async ({ create }) => {
  const copying = testing(`import { cpSync } from 'node:fs'`, `cpSync('data/a.txt', '../a.txt')`)
  const project = create(math({ files: { 'data/a.txt': '1', [OTHER]: copying } }, { ignore: 'docs' }))
  startRepository(project.path('data'))
  await recorded(project)
  expect(gitIn(project.root)('ls-files', '--stage', 'data')).toMatch(/^160000/)
  project.write({ 'data/a.txt': '2' })
  await expectRun(project, [OTHER], 'data/a.txt changed')
  project.write({ 'docs/a.md': '' })
  await expectRun(project, [])
})

test('damaged and foreign records mean a full run, and unwritable ones a warning', async ({ create }) => {
  const project = await recorded(create(math()))
  const whole = readFileSync(project.path(RECORDS))
  const altered = change => gzipSync(JSON.stringify({ ...JSON.parse(gunzipSync(whole)), ...change }))
  const faults = [
    [whole.subarray(0, -9), 'are damaged'],
    ['{}', 'are damaged'],
    [altered({ outlines: null }), 'are damaged'],
    [altered({ version: 99 }), 'are of another version'],
  ]
  for (const [content, words] of faults) {
    project.write({ [RECORDS]: content })
    expect(await expectRun(project, [ADD, HALF], `the records ${words}`)).toMatchObject({ exit: 0 })
  }
  project.remove(RECORDS)
  mkdirSync(project.path(RECORDS))
  expect(await expectRun(project, [ADD, HALF], '[records-not-saved]')).toMatchObject({ exit: 0 })
})

test('a file that did not pass in full runs again', async ({ create }) => {
  const only = `import { test } from 'vitest'\ntest.only('a', () => {})\ntest('b', () => {})`
  const project = await recorded(create(math({ files: { [OTHER]: only } })))
  await expectRun(project, [OTHER], 'did not pass in full')
  project.remove(OTHER)
  await expectRun(project, [HALF], 'a filtered run is not incremental', [HALF, '-t', 'nothing'])
  await expectRun(project, [HALF], 'did not pass in full')
  await expectRun(project, [ADD], 'a filtered run is not incremental', [ADD])
  expect((await runAndList(project, ['--shard=1/2'])).ran).toHaveLength(1)
  await expectRun(project, [])

  project.write({
    [OTHER]: testing('', `Promise.reject(new Error('stray'))\nawait new Promise(done => setTimeout(done, 50))`),
  })
  for (const words of ['it is new', 'did not pass in full'])
    expect(await expectRun(project, [OTHER], words)).toMatchObject({ exit: 1 })
})

test('a failing run keeps the records of the others, also without reportOnFailure', async ({ create }) => {
  const project = await recorded(create(math({ coverage: { reportOnFailure: false, thresholds: { functions: 60 } } })))
  edit(project, 'a + b', 'a - b')
  for (const words of ['which changed', 'did not pass'])
    expect(await expectRun(project, [ADD], words)).toMatchObject({ exit: 1 })
  edit(project, 'a - b', 'b + a')
  expect(await expectExactRun(project, [ADD])).toMatchObject({ exit: 0 })
  project.write({ [ADD]: testing('') })
  expect(await expectExactRun(project, [ADD], 'does not meet global threshold')).toMatchObject({ exit: 1, failed: [] })
})

test('a source that is saved during a run is not vouched for', async ({ create }) => {
  const save = `if (!process.env.LEAVE) writeFileSync('src/math.js', 'export const add = () => { throw 1 }')`
  const imports = `import { writeFileSync } from 'node:fs'\nimport { add } from './src/math.js'`
  const project = create(math({ files: { [ADD]: testing(imports, `add(1, 2)\n${save}`) } }))
  project.remove(HALF)
  await recorded(project)
  expect(await runAndList(project, [], { env: { LEAVE: '1' } })).toMatchObject({ exit: 1, ran: [ADD] })
})

test('always, globs, worker fixtures, and a set-up that starts a process', async ({ create }) => {
  const fixture = `import { test as base } from 'vitest'\nimport { unused } from './src/math.js'
    const test = base.extend({ a: [async ({}, use) => { await use(1); unused() }, { scope: 'worker' }] })
    test('t', ({ a }) => {})`
  const files = {
    [OTHER]: fixture,
    'glob.test.js': testing('', `expect(Object.keys(import.meta.glob('./*.test.js'))).toHaveLength(3)`),
  }
  const project = await recorded(create(math({ files }, { always: 'add.*' })))
  edit(project, 'return 1', 'return 2')
  await expectRun(project, [ADD, OTHER], 'add.test.js: incremental.always names it')
  project.write({ 'new.test.js': testing('') })
  expect(await expectRun(project, [ADD, 'glob.test.js', 'new.test.js'])).toMatchObject({ exit: 1 })

  const setup =
    `import { execFileSync } from 'node:child_process'\nexport default () => void execFileSync(process.execPath, ` +
    `['-v'])`
  const served = await recorded(create(math({ test: { globalSetup: 'setup.js' }, files: { 'setup.js': setup } })))
  await expectRun(served, [])
  edit(served, 'return 1', 'return 2')
  await expectRun(served, [ADD, HALF], 'globalSetup starts a process')
})

test.for([{ sourceOnly: false }, { engine: 'oxc', shortCircuits: true }, { subprocesses: true }])(
  'with %j',
  async (istanbul, { create }) => {
    const child = testing(
      `import { execFileSync } from 'node:child_process'`,
      `execFileSync(process.execPath, ['src/math.js'])`,
    )
    const project = await recorded(create(math({ files: { [OTHER]: child }, coverage: { istanbul } })))
    await expectExactRun(project, [OTHER])
    edit(project, 'n / 2', '[n]?.[0] / 2')
    await expectExactRun(project, [HALF, OTHER])
  },
)

test('browser mode runs, and says so', async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const project = await recorded(create(math(inBrowser('v5'))))
  await expectRun(project, [ADD, HALF], 'browser mode is not traced')
})

test.for([
  [{ ignore: '!src' }, 'incremental.ignore must be a glob that is not negated'],
  [{ dir: 'coverage/records' }, 'incremental.dir is inside coverage.reportsDirectory'],
  [{ allways: [] }, 'incremental.allways is not an option'],
])('%j is refused', async ([incremental, message], { create }) => {
  expect(await create(math({}, incremental)).run()).toMatchObject({ exit: 1, output: expect.stringContaining(message) })
})
