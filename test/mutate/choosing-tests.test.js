// Which test files `mutate` runs, and in which order it lists their tests.
import { describe, expect } from 'vitest'
import { testing, text } from '../support/case-parts.js'
import { hosts, test } from '../support/harness.js'
import { installed } from '../support/incremental-checks.js'
import { mutated, testsOfA } from '../support/mutants.js'
import { startRepository } from '../support/repository.js'

const source = 'export const one = () => 1\nexport const two = () => 2\n'
const logging = (name, imports = '', body = '') => ({
  [`${name}.test.js`]: testing(
    `import fs from 'node:fs'\n${imports}\nfs.appendFileSync('../ran.log', '${name} ')`,
    body,
  ),
})
function takeLog(project) {
  const names = project.exists('../ran.log') ? project.read('../ran.log').trim().split(' ') : []
  project.remove('../ran.log')
  return [...new Set(names)].sort()
}

describe.concurrent('the first run', () => {
  test.for(hosts)('is only of the test files that can reach the code (%s)', async (host, { create }) => {
    const files = {
      'src/a.js': source,
      'src/b.js': '',
      'lib/index.js': `export * from '@/a.js'\n`,
      'lib/__mocks__/other.js': `import '../../src/a.js'\n`,
      'lib/other.js': '',
      ...logging('unrelated', `// See 'cli.js'.\nimport './src/b.js'`),
      ...logging('barrel', `import { one } from './lib/index.js'`, 'expect(one()).toBe(1)'),
      ...logging('lazy', `// @vitest-${'environment'} happy-dom`, `await import('./src/a.js')`),
      ...logging('globbed', '', `import.meta.glob('./src/*.js')`),
      ...logging('computed', `const name = './src/' + 'a'`, 'expect((await import(name)).two()).toBe(2)'),
      ...logging('mocked', `import { vi } from 'vitest'\nimport './lib/other.js'\nvi.mock('./lib/other.js')`),
      ...logging('spawning', `import 'node:child_process'`),
      ...installed('starter', { 'index.js': `require('child_process')` }),
      ...logging('wrapped', `import 'starter'`),
      ...logging('naming', '', `void 'cli.js'`),
    }
    const project = create({ host, files, vite: { resolve: { alias: { '@': '/src' } } } })
    expect((await mutated(project, ['src/a.js'])).verdicts).toEqual(['1 undefined: killed', '2 undefined: killed'])
    expect(takeLog(project)).toEqual([
      'barrel',
      'computed',
      'globbed',
      'lazy',
      'mocked',
      'naming',
      'spawning',
      'wrapped',
    ])
  })

  test('is of all files when the set-up imports the code', async ({ create }) => {
    const files = {
      'src/a.js': source,
      'up.js': `globalThis.a = await import('./src/a.js')`,
      ...logging('t', '', 'expect(a.one()).toBe(1)'),
    }
    expect((await mutated(create({ files, test: { setupFiles: 'up.js' } }), ['src/a.js:1'])).verdicts).toEqual([
      '1 undefined: killed',
    ])
  })

  test('follows the last coverage run, while that is up to date', async ({ create }) => {
    const calling = (name, call) => logging(name, `import * as a from './src/a.js'`, call)
    const files = {
      'src/a.js': source,
      'data.json': '1',
      ...calling('one', 'a.one()'),
      ...calling('two', 'a.two()'),
      ...calling('none'),
    }
    const project = create({ files, coverage: { istanbul: { perTest: true } } })
    startRepository(project.root)
    await project.measure()
    takeLog(project)
    async function ranWith(...flags) {
      await mutated(project, ['src/a.js:1', ...flags])
      return takeLog(project)
    }
    expect(await ranWith('--maxWorkers', '1')).toEqual(['one'])
    expect(await ranWith('--mode=other')).toEqual(['none', 'one', 'two'])
    await project.cli(['mutate', 'src/a.js:1'], { env: { SLOW: '1' } })
    expect(takeLog(project)).toEqual(['none', 'one', 'two'])
    project.write(calling('none', 'a.one()'))
    expect(await ranWith()).toEqual(['none', 'one'])
    project.write({ 'data.json': '2' })
    expect(await ranWith()).toEqual(['none', 'one', 'two'])
  })
})

test.concurrent.for(hosts)("Vitest's flags choose the config and the tests (%s)", async (host, { create }) => {
  const checks = `test('checks', () => import.meta.env.MODE === 'strict' && expect(a.one()).toBe(1))`
  const files = {
    'src/a.js': source,
    'a.test.js': testsOfA(checks),
    'b.test.js': testsOfA(`test('b', () => expect(a.two()).toBe(2))`),
  }
  const project = create({ host, files })
  const { verdicts, remarks } = await mutated(project, [
    '--mode',
    'strict',
    'src',
    '--exclude',
    'b.*',
    '--no-file-parallelism',
  ])
  expect([verdicts, remarks]).toEqual([
    ['1 undefined: killed', '2 undefined: not-run'],
    [expect.stringContaining('--exclude')],
  ])
})

test.concurrent('code that a failure or an unwatched child may hide is undecided', async ({ create }) => {
  const child = `execFileSync(process.execPath, ['src/b.js'], { env: {} })`
  const files = {
    'src/a.js': 'export const one = () => 1\n',
    'src/b.js': 'export const two = () => 2\ntwo()\n',
    'a.test.js': testsOfA(`test('fails', () => (expect(1).toBe(2), a.one()))`),
    'b.test.js': testing(`import { execFileSync } from 'node:child_process'`, child),
  }
  const { mutants } = await mutated(create({ files }), ['src/a.js', 'src/b.js:1'])
  expect(mutants.map(({ status, reason }) => `${status}: ${reason}`)).toEqual([
    'undecided: tests that import it could not run to their end (a.test.js)',
    'undecided: a subprocess that could not be watched may run it',
  ])
})

test.concurrent('a test that fails every other time kills nothing', async ({ create }) => {
  const body = `one()\nfs.appendFileSync('../turns', 'x')\nexpect(fs.statSync('../turns').size % 2).toBe(1)`
  const files = {
    'src/a.js': source,
    'a.test.js': testing(`import fs from 'node:fs'\nimport { one } from './src/a.js'`, body),
  }
  const { verdicts } = await mutated(create({ files }), ['src/a.js:1'])
  expect(verdicts).toEqual([expect.stringMatching(/survived|undecided/)])
})

test.concurrent('a survivor lists the edited tests first, and then the nearest', async ({ create }) => {
  const runs = (...names) => names.map(name => `test('${name}', () => {\n  a.one()\n})`).join('\n')
  const project = create({
    files: {
      'src/a.js': '',
      'all/far/x.test.js': testsOfA(runs('far'), '../../src/a'),
      'all/y.test.js': testsOfA(runs('old', 'edited'), '../src/a'),
      'src/z.test.js': testsOfA(runs('beside'), './a'),
      'tests/a.test.js': testsOfA(runs('namesake'), '../src/a'),
    },
  })
  startRepository(project.root)
  const added = `test.for([1])('added %i', () => void a.one())`
  const edited = text(runs('old'), runs('edited').replace('a.one()', 'a.one(1)'), added)
  project.write({ 'src/a.js': 'export const one = () => 1\n', 'all/y.test.js': testsOfA(edited, '../src/a') })
  const [{ tests }] = (await mutated(project, [])).mutants
  expect(tests.map(({ name }) => name)).toEqual(['edited', 'added 1', 'namesake', 'old', 'beside', 'far'])
})
