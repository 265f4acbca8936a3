// What ordinary runs do not come by.
import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { expect } from 'vitest'
import { withDirectoryLock } from '../../src/reports-directory/lock.ts'
import { digest } from '../../src/support/files.ts'
import { code, signProject, spec, test } from '../support/harness.js'

test('a second writer waits for the first, but not for one that died', async ({ create }) => {
  const { root } = create({})
  const order = []
  const write = name => withDirectoryLock(root, async () => order.push(name, await setTimeout(100, name)))
  await Promise.all([write('first'), withDirectoryLock(root, () => order.push('second'))])
  expect(order).toEqual(['first', 'first', 'second'])

  writeFileSync(join(tmpdir(), `vitest-istanbul-${digest(root)}.lock`), String(spawnSync('true').pid))
  expect(
    await Promise.race([withDirectoryLock(root, () => 'taken'), setTimeout(60_000, 'waited', { ref: false })]),
  ).toBe('taken')
})

test("perTest works with a user's own instrumenter, and shortCircuits refuses one", async ({ create }) => {
  const instrumenter = code('options => createInstrumenter({ ...options, esModules: true, produceSourceMap: true })')
  const imports = [`import { createInstrumenter } from 'istanbul-lib-instrument'`]
  const project = create({ fixture: 'three-files', imports, coverage: { instrumenter, istanbul: { perTest: true } } })
  await project.measure()
  expect((await project.cli(['who', 'src/a.ts:3'])).stdout).toBe('t2.test.ts > sign of -2\n')
  const refused = await project.run(['--coverage.istanbul.shortCircuits'])
  expect(refused).toMatchObject({ exit: 1, output: expect.stringContaining('Remove coverage.instrumenter') })
})

test('a hint in a file that has no parser gets a warning', async ({ create }) => {
  const files = {
    'src/a.es6': '/* istanbul ignore next */\nlog()\nfunction log() {}\nexport const a = 1\n',
    'a.test.js': spec('a', '', './src/a.es6'),
  }
  const project = create({ files })
  await project.measure()
  expect(project.output).toMatch(/unreadable-original\] src\/a\.es6/)
})

test("of V8's lines for a component, merge keeps those that hold code", async ({ create }) => {
  const lines = ['<script>', '// A comment', 'log(1)', '</script>', '<style>', 'p { color: red }', '</style>']
  const project = create({ files: { 'src/A.vue': lines.join('\n') } })
  const rangeOf = (text, index) => ({
    start: { line: index + 1, column: 0 },
    end: { line: index + 1, column: text.length },
  })
  const path = project.path('src/A.vue')
  const data = {
    path,
    all: false,
    statementMap: { ...lines.map(rangeOf) },
    s: { ...lines.map(() => 1) },
    fnMap: {},
    f: {},
    branchMap: {},
    b: {},
  }
  project.write({ 'v8.json': JSON.stringify({ [path]: data }) })
  await project.cli(['merge', 'v8.json', '--out=coverage', '--reporter=json'])
  expect(project.coverage()['src/A.vue'].lines).toEqual({ 3: 1 })
})

test('a step summary that is full is left alone', async ({ create }) => {
  const full = 'x'.repeat(2 ** 20)
  const project = create({ files: { ...signProject, 'summary.md': full }, coverage: { reporter: ['github-actions'] } })
  const { output } = await project.run([], { env: { GITHUB_STEP_SUMMARY: project.path('summary.md') } })
  expect(output).toContain('The coverage summary was left out')
  expect(project.read('summary.md')).toHaveLength(full.length)
})

test('subprocesses follows a restart of Vitest', async ({ create }) => {
  const script = `import { createVitest } from 'vitest/node'
    for (const run of [1, 2]) {
      const vitest = await createVitest('test', { watch: false, coverage: { enabled: true } })
      await vitest.start()
      await vitest.close()
    }`
  const setup = `import { execFileSync } from 'node:child_process'
    export default () => void execFileSync(process.execPath, ['src/b.js'])`
  const project = create({
    files: { ...signProject, 'src/b.js': 'console.log(1)\n', 'setup.js': setup, 'twice.js': script },
    test: { globalSetup: 'setup.js' },
    coverage: { istanbul: { subprocesses: true } },
  })
  expect(await project.node(['twice.js'])).toMatchObject({ exit: 0 })
  expect(project.coverage()['src/b.js'].lines).toEqual({ 1: 1 })
})
