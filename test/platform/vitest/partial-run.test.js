// A file is whole only if each of its tests ran or was skipped by its own code, whichever filter Vitest had.
import { describe, expect } from 'vitest'
import { hosts, inBrowser, skipWithoutBrowser, test } from '../../support/harness.js'
import { edit, expectRun, math } from '../../support/incremental-checks.js'
import { recorded } from '../../support/incremental.js'
import { startRepository } from '../../support/repository.js'

const PARTIAL = 'a filter or an .only left tests out'
const testsOf = tags => `import { describe, expect, test } from 'vitest'
import { add, half } from './src/math.js'
test('adds', ${tags ? `{ tags: 'quick' }, ` : ''}() => expect(add(1, 2)).toBe(3))
test('halves', () => expect(half(4)).toBe(2))
test.skip('is skipped', () => {})
test.skipIf(true)('is skipped here', () => {})
test('skips itself', ({ skip }) => skip())
test.todo('is to do')
describe.skip('a skipped suite', () => test('inside', () => {}))
`

/** Runs the tests once for each filter, in one Vitest, and prints what each run's verdict says of being partial. */
const FILTERING = host => `import { readFileSync } from 'node:fs'
import { createVitest } from 'vitest/node'
const vitest = await createVitest('test', { watch: false, includeTaskLocation: true,
  reporters: [{}], coverage: { enabled: true } })
await vitest.start()
const [project] = vitest.projects
const [module] = vitest.state.getTestModules()
const [first] = module.children.allTests()
const filters = ${
  host === 'v3'
    ? '{ lines: [3] }'
    : `{
  lines: [3],
  ids: { testIds: [first.id] },
  pattern: { testNamePattern: /adds/ },
  tags: { testTagsFilter: ['quick'] },
  ${host === 'v5' ? `names: { testNames: ['adds'] },` : ''}
  everything: { testNamePattern: /s/ },
}`
}
const said = {}
const note = name => (said[name] = JSON.parse(readFileSync('coverage/checks.json', 'utf8')).partial ?? 'whole')
note('first')
for (const [name, filter] of Object.entries({ ...filters, last: undefined })) {
  await vitest.runTestSpecifications([project.createSpecification(module.moduleId, filter)], true)
  note(name)
}
await vitest.close()
console.log('\\n' + JSON.stringify(said))`

function withOneFile(create, { host = 'v5', test: options, ...rest } = {}) {
  const tags = host === 'v3' ? undefined : [{ name: 'quick' }]
  const files = { 'a.test.js': testsOf(tags), 'filtering.js': FILTERING(host) }
  const coverage = { reporter: ['markdown'], ...rest.coverage }
  return create(
    math({ host, files, ...rest, coverage, test: { include: ['a.test.js'], tags, ...options } }, !!rest.isIncremental),
  )
}

async function partialAfter(project, ...args) {
  const { exit, output } = await project.run(args)
  expect(exit, output).toBe(0)
  return project.json('coverage/checks.json').partial
}

describe.concurrent.each(hosts)('%s', host => {
  test("each filter of a specification makes the run partial, and a test's own skip does not", async ({ create }) => {
    const { output, stdout } = await withOneFile(create, { host }).node(['filtering.js'])
    const filters = { v3: ['lines'], v4: ['lines', 'ids', 'pattern', 'tags'] }
    const partial = (filters[host] ?? [...filters.v4, 'names']).map(name => [name, PARTIAL])
    const whole = ['first', 'last', ...(host === 'v3' ? [] : ['everything'])].map(name => [name, 'whole'])
    expect(stdout.trim().split('\n').at(-1), output).toMatch(/^\{/)
    expect(JSON.parse(stdout.trim().split('\n').at(-1))).toEqual(Object.fromEntries([...partial, ...whole]))
  })

  test("so do a project's own pattern, and .only", async ({ create }) => {
    const projects = [{ extends: true, test: { name: 'some', testNamePattern: 'adds', pool: 'vmThreads' } }]
    expect(await partialAfter(withOneFile(create, { host, test: { projects } }))).toBe(PARTIAL)
    const project = withOneFile(create, { host, test: { pool: 'threads' } })
    edit(project, `test('halves'`, `test.only('halves'`, 'a.test.js')
    expect(await partialAfter(project)).toBe(PARTIAL)
  })

  test('a browser tells the two kinds of skip apart', async ({ create, skip }) => {
    skipWithoutBrowser(skip)
    const project = withOneFile(create, { host, ...inBrowser(host) })
    expect([await partialAfter(project), await partialAfter(project, '-t', 'adds')]).toEqual([undefined, PARTIAL])
  })
})

test('--lastFailed leaves neither a record of the other tests nor a baseline', async ({ create }) => {
  const istanbul = { baseline: { dir: '../baselines' } }
  const project = await recorded(withOneFile(create, { isIncremental: true, coverage: { istanbul } }))
  project.remove('../baselines')
  await expectRun(project, [])
  project.remove('../baselines')
  edit(project, 'a + b', 'a - b')
  expect(await expectRun(project, ['a.test.js'])).toMatchObject({ exit: 1 })
  edit(project, 'a - b', 'a + b')
  edit(project, 'n / 2', 'n / 3')
  project.remove('.git')
  startRepository(project.root)
  expect(await expectRun(project, ['a.test.js'], PARTIAL, ['--lastFailed'])).toMatchObject({ exit: 0 })
  expect(project.exists('../baselines')).toBe(false)
  expect(await expectRun(project, ['a.test.js'])).toMatchObject({ exit: 1 })
})

test('any skip counts as left out when the worker could not tell', async ({ create }) => {
  const project = withOneFile(create, { test: { runner: './runner.js' } })
  project.write({
    'runner.js': `import { TestRunner } from 'vitest'
      export default class extends TestRunner {
        async onCollectStart(file) {
          delete file.collectDuration
        }
      }`,
  })
  expect(await partialAfter(project)).toBe(PARTIAL)
})
