import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import Ajv from 'ajv'
import { marked } from 'marked'
import { expect, vi } from 'vitest'
import { isAlive } from '../../src/platform/support/processes'
import { accessibilityFaults, explore, textsOf } from '../support/explorer.js'
import { hosts, skipWithoutBrowser, test } from '../support/harness.js'
import { mainHost } from '../support/hosts.js'
import { mutated, testsOfA } from '../support/mutants.js'
import { startRepository } from '../support/repository.js'

const schema = createRequire(import.meta.url)('mutation-testing-report-schema/mutation-testing-report-schema.json')
const one = 'export const one = () => 1\n'
const weakly = { 'src/a.js': one, 'a.test.js': testsOfA(`test('weak', () => void a.one())`) }

test('survivors join the reports of a coverage run, as text', async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const hostile = '</script><img src=x>|%0A::error::'
  const project = create({
    coverage: { reporter: ['explorer', 'markdown', 'github-actions'] },
    files: {
      'src/a.js': `export const one = () => '${hostile}'\nexport const two = () => 2\n`,
      'a.test.js': testsOfA(`test('${hostile}', () => void a.one())`),
    },
  })
  startRepository(project.root)
  await project.cli(['mutate', 'src/a.js'])
  await explore(project, page => textsOf(page, '.findings .path').toEqual(['src/a.js:1', 'src/a.js:2']))

  await project.run()
  const coverage = project.read('coverage/coverage.md')
  const env = { GITHUB_STEP_SUMMARY: project.path('summary.md') }
  await project.cli(['mutate', 'src/a.js:2'])
  const { stdout } = await project.cli(['mutate', 'src/a.js', '--max-survivors=0'], { env })

  const parts = markdown => markdown.trimStart().split(/(?<=<!-- vitest-istanbul verdict -->\n)/)
  const [verdict, section] = parts(project.read('summary.md'))
  expect(verdict).toMatch(/^## ❌ Failed: 1 of 2 checks failed/)
  expect(project.read('coverage/coverage.md')).toBe(verdict + parts(coverage)[1] + section)
  expect(marked.parse(section)).toContain('<td>src/a.js:1</td>')
  expect(marked.parse(section)).not.toContain('<img')
  expect(stdout.match(/^::\w+ [^:]*/gm)).toEqual([
    '::error title=Mutants (failed)',
    '::warning file=src/a.js,line=1,endLine=1,title=Mutant survived',
    '::notice title=Mutants',
  ])
  const validate = new Ajv({ validateFormats: false }).compile(schema)
  expect([validate(project.json('coverage/mutation.json')), validate.errors]).toEqual([true, null])
  await explore(project, async page => {
    await textsOf(page, '.diff del').toEqual([`- export const one = () => '${hostile}'`])
    await textsOf(page, '.verdict strong').toEqual(['✗ Failed: 1 of 2 checks failed'])
    expect(await accessibilityFaults(page)).toEqual([])
    await page.click('.findings a')
    await textsOf(page, 'h1').toEqual(['src/a.js'])
  })
})

test.concurrent("the change is the patch gate's: its base, its files and its formatting rule", async ({ create }) => {
  const project = create({
    coverage: { istanbul: { patch: { base: 'release', ignoreFormatting: true } } },
    files: { ...weakly, 'src/b.js': 'export const b = 1+2\n' },
  })
  const { git, commit } = startRepository(project.root)
  project.write({ 'src/a.js': `${one}export const old = 1 + 2\n` })
  commit()
  git('branch', 'release')
  project.write({ 'src/b.js': 'export const b = 1 + 2\n', 'src/new é.js': one, 'tool.js': one })

  const places = async args => (await mutated(project, args)).mutants.map(({ file, line }) => `${file}:${line}`)
  expect(await places([])).toEqual(['src/new é.js:1'])
  expect(await places(['--base', 'main'])).toEqual(['src/a.js:2', 'src/new é.js:1'])
  const unknown = await project.cli(['mutate', '--base', 'nowhere'])
  expect([unknown.exit, unknown.output]).toEqual([1, expect.stringContaining('Correct --base')])
})

test.concurrent("a project's tests, set-up files and config are not mutated", async ({ create }) => {
  const sum = 'globalThis.sum = 1 + 2\n'
  const project = create({
    test: { projects: ['src'] },
    files: {
      'src/vitest.config.js': `${sum}
export default { test: { include: ['check.js'], includeSource: ['a.js'], setupFiles: 'up.js' } }`,
      'src/up.js': sum,
      'src/check.js': testsOfA(`test('t', () => void a.one())`, './a'),
      'src/a.js': `${one}if (import.meta.vitest) import.meta.vitest.test('t', () => expect(1 + 2))\n`,
    },
  })
  const { mutants, remarks } = await mutated(project, ['src', '--budget=0'])
  expect([mutants.map(({ file, line }) => `${file}:${line}`), remarks]).toEqual([['src/a.js:1'], []])
})

test.concurrent('what was not tried or not parsed fails the gate, and is no survivor', async ({ create }) => {
  const project = create({ files: { ...weakly, 'src/b.js': 'const = 1' } })
  project.write({ 'src/c.js': '// Stryker disable-next-line all\n// Stryker disable all\na()\nb()\n' })
  const { exit, counts, failures, remarks } = await mutated(project, ['src', '--budget=0', '--max-survivors=5'])
  expect([exit, counts['not-tried'], counts.survived]).toEqual([1, 1, 0])
  expect(remarks.slice(1).map(remark => remark.split(' ').at(-1))).toEqual(['src/c.js:3-4', 'src/c.js:1'])
  expect(failures).toEqual([
    expect.stringContaining('1 mutant not tried'),
    expect.stringContaining('1 file not parsed'),
  ])
})

test.concurrent.for([
  [['--max-survivors=-1'], 2, '--max-survivors needs a whole number'],
  [['--watch'], 2, "Unknown option '--watch'"],
  [['--budget=soon'], 2, '--budget needs a number of seconds'],
  [['src/a.js', '--base=main'], 2, 'either --base or'],
  [['src/b.js'], 1, 'src/b.js does not exist'],
  [['src/a.js:9'], 1, 'src/a.js has 1 line, so there is no line 9'],
  [['a.test.js'], 1, 'a.test.js is a test file'],
  [['src/a.js'], 1, 'No test passes'],
])('mutate %j is refused', async ([args, exit, message], { create }) => {
  const project = create({ files: { 'src/a.js': one, 'a.test.js': testsOfA('throw 1') } })
  expect(await project.cli(['mutate', ...args])).toMatchObject({ exit, output: expect.stringContaining(message) })
})

const INTERRUPTIONS = [['SIGKILL', mainHost], ...hosts.map(host => ['SIGINT', host])]

test.concurrent.for(INTERRUPTIONS)('%s leaves no process or file behind (%s)', async ([signal, host], { create }) => {
  const project = create({
    host,
    test: { globalSetup: 'set-up.js', teardownTimeout: 5000 },
    files: {
      'tmp/kept': '',
      'src/a.js': one,
      'set-up.js': `import { writeFileSync } from 'node:fs'
export const teardown = () => writeFileSync('torn-down', '')`,
      'a.test.js': testsOfA(`import { spawn } from 'node:child_process'
import { renameSync, writeFileSync } from 'node:fs'
test('t', () => {
  if (a.one()) return
  writeFileSync('draft', JSON.stringify([process.ppid, process.pid, spawn('sleep', ['600']).pid]))
  renameSync('draft', 'pids.json')
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)
})`),
    },
  })
  const running = project.cli(['mutate', 'src/a.js'], { env: { TMPDIR: project.path('tmp') } })
  const pids = await vi.waitFor(() => project.json('pids.json'), 60_000)
  running.child.kill(signal)
  expect((await running).exit).toBe(signal === 'SIGINT' ? 130 : signal)
  // In a container, nothing may reap a killed orphan.
  const isRunning = pid => isAlive(pid) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
  await vi.waitFor(() => expect(pids.filter(isRunning)).toEqual([]), 20_000)
  expect([project.read('src/a.js'), project.exists('torn-down')]).toEqual([one, true])
  expect(readdirSync(project.path('tmp'))).toEqual(['kept'])
})
