import { describe, expect } from 'vitest'
import { text } from '../../support/case-parts.js'
import { hosts, sign, signCalled, spec, test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

const perTest = { fixture: 'per-test', coverage: { istanbul: { perTest: true } } }
const who = async (project, lines) => JSON.parse((await project.cli(['who', `src/marks.ts${lines}`, '--json'])).stdout)
const inHooks = (name, more) => ({ file: 'hooks.test.ts', name, ...more })
const alsoLast = { file: 'other.test.ts', name: 'also last' }

describe.each(hosts)('%s', host => {
  test.for([{ isolate: true }, { isolate: false, fileParallelism: false }])(
    'each statement has its owner: %j',
    async (options, { create }) => {
      const project = create({ host, ...perTest, test: options })
      await project.measure()
      const owners = await Promise.all(
        [':5', ':14', ':6-9', ':8', ':10', ':11', ':12', ':13'].map(lines => who(project, lines)),
      )
      expect(owners).toEqual([
        [inHooks(null)],
        [inHooks(null)],
        [inHooks('hooks > one')],
        [inHooks('hooks > one')],
        [inHooks('overlapping > left', { shared: true }), inHooks('overlapping > right', { shared: true })],
        [inHooks('overlapping > right')],
        [inHooks('skips itself')],
        [inHooks('last'), alsoLast],
      ])
    },
  )

  test('across projects, with every number unchanged', async ({ create }) => {
    const projects = [
      { test: { name: 'a', include: ['other.test.ts'], pool: 'vmThreads' } },
      { test: { name: 'b', include: ['other.test.ts'], environment: 'happy-dom' } },
    ]
    const project = create({ host, ...perTest, test: { projects } })
    await project.measure()
    const recorded = project.json('coverage/coverage-final.json')
    expect(await who(project, ':13')).toEqual([
      { ...alsoLast, project: 'a' },
      { ...alsoLast, project: 'b' },
    ])
    await project.measure(['--coverage.istanbul.perTest=false'])
    expect([project.json('coverage/coverage-final.json'), project.exists('coverage/tests.json')]).toEqual([
      recorded,
      false,
    ])
  })
})

test.for(hosts)('code that was paused belongs to the test in which it goes on, on %s', async (host, { create }) => {
  const files = {
    'src/generator.js': 'export function* steps() {\n  yield 1\n  return 2\n}',
    'src/async.js': 'export const after = async gate => {\n  await gate\n  return 1\n}',
    'src/top.js': 'globalThis.hasStarted()\nawait globalThis.gate\nexport const one = 1',
    'src/again.js': 'export const one = 1',
    'a.test.js': `import { test, vi } from 'vitest'
      import { after } from './src/async.js'
      import { steps } from './src/generator.js'
      const paused = steps()
      let open, waiting
      test('starts', async () => {
        globalThis.gate = new Promise(resolve => (open = resolve))
        paused.next()
        await import('./src/again.js')
        await new Promise(resolve => {
          globalThis.hasStarted = resolve
          waiting = [after(gate), import('./src/top.js')]
        })
      })
      test('idles', () => {})
      test('goes on', async () => {
        paused.next()
        open()
        await Promise.all(waiting)
        vi.resetModules()
        await import('./src/again.js')
      })
      test('ends', () => {})`,
  }
  const project = create({ host, files, coverage: perTest.coverage })
  await project.measure()
  const places = ['generator.js:3', 'async.js:3', 'top.js:3', 'again.js:1']
  const answers = await Promise.all(places.map(place => project.cli(['who', `src/${place}`])))
  const goesOn = 'a.test.js > goes on\n'
  expect(answers.map(({ stdout }) => stdout)).toEqual([goesOn, goesOn, goesOn, `${goesOn}a.test.js > starts\n`])
})

test('who tells its answers apart', async ({ create }) => {
  const project = create(perTest)
  const ask = (...args) => project.cli(['who', ...args])
  const says = (exit, text) => ({ exit, output: expect.stringContaining(text) })
  expect(await ask('src/marks.ts:1')).toMatchObject(says(1, 'No data: turn on perTest'))

  await project.measure()
  expect(await ask('src/marks.ts:13')).toMatchObject({
    exit: 0,
    stdout: 'hooks.test.ts > last\nother.test.ts > also last\n',
  })
  expect(await project.cli(['who', 'marks.ts', '--files'], { cwd: project.path('src') })).toMatchObject({
    stdout: 'hooks.test.ts\nother.test.ts\n',
  })
  expect(await ask('src/marks.ts:12', 'src/marks.ts:18', 'src/marks.ts:12-13')).toMatchObject({
    exit: 0,
    stdout:
      'hooks.test.ts > skips itself\nhooks.test.ts > last\nother.test.ts > also last\nNo test ran this: ' +
      'src/marks.ts:18.\n',
  })
  expect(await ask('src/marks.ts:13', 'src/nope.ts')).toMatchObject({ exit: 1, stdout: '' })
  expect(await ask('src', '--files')).toMatchObject({ exit: 0, stdout: 'hooks.test.ts\nother.test.ts\n' })
  expect(await ask('src/marks.ts:18')).toMatchObject(says(0, 'No test ran this'))
  expect(await ask('src/marks.ts:17', '--files')).toMatchObject({ ...says(0, 'No test ran this'), stdout: '' })
  for (const place of ['src/marks.ts:2', 'src/marks.ts:16', 'other.test.ts'])
    expect(await ask(place)).toMatchObject(says(0, 'No code here'))
  expect(await ask('src/nope.ts:1')).toMatchObject(says(1, 'src/nope.ts does not exist'))
  for (const args of [[], ['src/marks.ts:9-2'], ['src/marks.ts:x'], ['src/marks.ts', '--jsno']])
    expect(await ask(...args)).toMatchObject(says(2, '--help'))

  project.write({ 'src/marks.ts': `\uFEFF${project.read('src/marks.ts').replaceAll('\n', '\r\n')}` })
  expect(await who(project, ':12')).toEqual([inHooks('skips itself')])
  project.write({ 'src/marks.ts': `\n${project.read('src/marks.ts')}` })
  expect(await ask('src/marks.ts:13')).toMatchObject(says(1, 'has changed since the run'))
})

test.for(hosts)(
  'a line in an arm or a method belongs to the tests that ran it, as for the gate, on %s',
  async (host, { create }) => {
    const source = text(
      'export const pick = on => (',
      '  on',
      '    ? [1]',
      '    : on === false',
      '      ? [2]',
      '      : [3]',
      ')',
      'export const shape = {',
      '  used() {},',
      '  unused() {},',
      '}',
    )
    const tests = `import { test } from 'vitest'\nimport { pick, shape } from './src/a.js'
    test('on', () => void pick(true))\ntest('off', () => void shape.used(pick(false)))`
    const project = create({
      host,
      files: { 'a.test.js': tests },
      coverage: { istanbul: { perTest: true, patch: { base: 'main' } } },
    })
    startRepository(project.root)
    project.write({ 'src/a.js': source })
    await project.measure()
    const answers = await Promise.all(
      [3, 5, 6, 9, 10].map(async line => (await project.cli(['who', `src/a.js:${line}`])).stdout.trim()),
    )
    expect(answers).toEqual([
      'a.test.js > on',
      'a.test.js > off',
      'No test ran this: src/a.js:6.',
      'a.test.js > off',
      'No test ran this: src/a.js:10.',
    ])
    expect(project.json('coverage/patch.json').files['src/a.js'].uncoveredLines).toEqual([6, 10])
  },
)

test("a function's header belongs to the tests that called it", async ({ create }) => {
  const source = text(
    'export function declared(',
    '  fallback = 1,',
    ') {}',
    'export const arrow = () => {',
    '  return 2',
    '}',
    'export function unused() {}',
  )
  const tests = `import { test } from 'vitest'\nimport { declared, arrow } from './src/a.js'
    test('one', () => void declared(0))\ntest('two', () => void arrow())`
  const project = create({
    files: { 'src/a.js': source, 'a.test.js': tests },
    coverage: { istanbul: { perTest: true } },
  })
  await project.measure()
  const namesAt = async line =>
    JSON.parse((await project.cli(['who', `src/a.js:${line}`, '--json'])).stdout).map(test => test.name)
  expect(await Promise.all([1, 3, 4, 7].map(namesAt))).toEqual([['one'], ['one'], ['two', null], []])
})

test('--help and --version', async ({ create }) => {
  const project = create({})
  expect(await project.cli(['--version'])).toMatchObject({
    exit: 0,
    stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
  })
  expect(await project.cli(['merge', '--help'])).toMatchObject({
    exit: 0,
    stdout: expect.stringContaining('--map-path'),
  })
  expect((await project.cli(['frobnicate'])).exit).toBe(2)
})

test('--files prints a name that starts with a dash so that Vitest runs it', async ({ create }) => {
  const files = { 'src/a.ts': sign, '-a.test.ts': spec('sign', 'sign(-1)'), 'b.test.ts': spec('sign', 'sign(1)') }
  const project = create({ files, coverage: { istanbul: { perTest: true } } })
  await project.measure()
  const { stdout } = await project.cli(['who', 'src/a.ts:3', '--files'])
  expect(await project.measure([stdout.trim()])).toEqual({ 'src/a.ts': signCalled(1, 0) })
})
