// What the commits of an ordinary history make an incremental run do.
import { symlinkSync } from 'node:fs'
import { describe, expect } from 'vitest'
import { testing, text } from '../../support/case-parts.js'
import { code, hosts, test } from '../../support/harness.js'
import { ADD, edit, expectExactRun, expectRun, HALF, installed, math, OTHER } from '../../support/incremental-checks.js'
import { recorded, runAndList } from '../../support/incremental.js'

const FS = `import * as fs from 'node:fs'`

describe.concurrent.each(hosts)('%s', host => {
  test('docs, workflows, types, untested sources and a version run only their users', async ({ create }) => {
    const files = {
      'README.md': 'old',
      '.github/workflows/ci.yml': 'on: push',
      'src/types.ts': 'export type Size = number',
      'src/unused.js': 'export const one = 1',
      'readme.test.js': testing(FS, `expect(fs.readFileSync('README.md', 'utf8')).toBe('old')`),
      'version.test.js': testing(`import { version } from './package.json'`, `expect(version).toBe('1.0.0')`),
      'copies.test.js': testing(FS, `fs.cpSync('src', '../copy', { recursive: true })`),
      'package.json': '{ "type": "module", "version": "1.0.0" }',
    }
    const project = await recorded(create(math({ host, files })))
    project.write({
      '.github/workflows/ci.yml': 'on: pull_request',
      '.vscode/settings.json': '{}',
      'package-lock.json': '{}',
      'src/types.ts': 'export type Size = string',
      'src/new.js': 'export const two = 2',
    })
    project.remove('src/unused.js')
    await expectExactRun(project, ['copies.test.js'])

    project.remove('copies.test.js')
    project.write({ 'README.md': 'new', 'package.json': '{ "type": "module", "version": "2.0.0", "scripts": {} }' })
    const failed = ['readme.test.js', 'version.test.js']
    expect(await expectExactRun(project, failed, 'README.md changed')).toMatchObject({ failed })
    edit(project, '"type": "module"', '"type": "module", "imports": {}', 'package.json')
    await expectRun(project, [ADD, HALF, ...failed], 'package.json changed')
  })

  test('an added or removed file runs the test files whose imports find something else', async ({ create }) => {
    const trying = path => `expect(await import(${path}).then(() => 'found', () => 'missing')).toBe('missing')`
    const files = {
      '.gitignore': 'src/local.js',
      'src/user.ts': `export { size } from './size'`,
      'src/size/index.ts': 'export const size = 1',
      'src/gone.js': 'export {}',
      'src/optional.js': `export const load = () => import(/* @vite-ignore */ './local.js')`,
      'shadowed.test.js': testing(`import { size } from './src/user'`, 'expect(size).toBe(1)'),
      'removed.test.js': testing(`import './src/gone.js'`),
      'optional.test.js': testing(`import { load } from './src/optional.js'`, 'await expect(load()).rejects.toThrow()'),
      'computed.test.js': testing(`const path = './src/later.js'`, trying('path')),
    }
    const project = await recorded(create(math({ host, files })))
    await expectRun(project, [])
    project.write({
      'src/size.ts': 'export const size = 2',
      'src/local.js': 'export {}',
      'src/later.js': 'export {}',
    })
    project.remove('src/gone.js')
    const failed = ['computed', 'optional', 'removed', 'shadowed'].map(name => `${name}.test.js`)
    const words = 'the import of ./size in src/user.ts finds another file'
    expect(await expectExactRun(project, failed, words)).toMatchObject({ failed })
  })

  test('a new file in __mocks__ runs the test files that mock', async ({ create }) => {
    const mocking = (name, from, call) =>
      testing(
        `import { vi } from 'vitest'\nimport { ${name} } from '${from}'\nvi.mock('${from}')`,
        `expect(${call}).toBe(undefined)`,
      )
    const files = {
      'own.test.js': mocking('add', './src/math.js', 'add()'),
      'os.test.js': mocking('arch', 'node:os', 'arch()'),
    }
    const project = await recorded(create(math({ host, files })))
    project.write({
      'src/__mocks__/math.js': 'export const add = () => 0',
      '__mocks__/os.js': 'export const arch = () => 0',
    })
    const failed = ['os.test.js', 'own.test.js']
    expect(await expectExactRun(project, failed)).toMatchObject({ failed })
  })

  test('a package that changes runs the test files that can load it', async ({ create }) => {
    const files = {
      ...installed(
        'outer',
        { 'index.js': `export { value } from 'inner'` },
        { type: 'module', dependencies: { inner: '1' } },
      ),
      ...installed(
        'inner',
        { 'index.js': `export * from './value.js'`, 'value.js': 'export const value = 1' },
        { type: 'module' },
      ),
      ...installed('idle', { 'index.js': 'exports.value = 1' }),
      ...installed('for-config', { 'index.js': '' }),
      'packages/lib/package.json': '{ "name": "lib", "type": "module", "exports": "./index.js" }',
      'packages/lib/index.js': `export { value } from 'inner'`,
      'outer.test.js': testing(`import { value } from 'outer'`, 'expect(value).toBe(1)'),
      'lib.test.js': testing(`import { value } from 'lib'`, 'expect(value).toBe(1)'),
    }
    const project = create(math({ host, files, imports: [`import 'for-config'`] }))
    symlinkSync('../packages/lib', project.path('node_modules/lib'))
    await recorded(project)
    project.write(installed('idle', { 'index.js': 'exports.value = 2' }, { version: '2.0.0' }))
    await expectRun(project, [])
    // Neither its version nor its entry file nor a lock file changes.
    edit(project, '1', '2', 'node_modules/inner/value.js')
    const failed = ['lib.test.js', 'outer.test.js']
    expect(await expectExactRun(project, failed, 'or one that it uses changed')).toMatchObject({ failed })
    project.write(installed('for-config', {}, { version: '2.0.0' }))
    await expectRun(project, [ADD, HALF, ...failed], 'the package for-config or one that it uses changed, and every')
  })

  test('a package that another one tried to require is installed', async ({ create }) => {
    const files = {
      ...installed('hopeful', { 'index.js': `try { module.exports = require('extra') } catch { module.exports = 1 }` }),
      [OTHER]: testing(`import value from 'hopeful'`, 'expect(value).toBe(1)'),
    }
    const project = await recorded(create(math({ host, files })))
    project.write(installed('extra', { 'index.js': 'module.exports = 2' }))
    expect(await expectRun(project, [OTHER], 'the package extra')).toMatchObject({ exit: 1 })
  })

  test('projects with Vite options, and a copy of the environment, do not start afresh', async ({ create }) => {
    const names = ['a', 'b', 'c', 'd']
    const ofProject = name =>
      `export default { base: '/${name}', test: { name: '${name}', setupFiles: './${name}.js' } }`
    const files = Object.fromEntries(
      names.flatMap(name => [
        [`${name}/vitest.config.js`, ofProject(name)],
        [`${name}/${name}.js`, ''],
        [`${name}/${name}.test.js`, testing('')],
      ]),
    )
    const withEnvironment = { test: { name: 'env', include: [ADD], env: code(`loadEnv('test', process.cwd(), '')`) } }
    const options = {
      host,
      files,
      imports: [`import { loadEnv } from 'vite'`],
      test: { projects: [...names, withEnvironment] },
    }
    const project = await recorded(create(math(options)))
    for (const job of ['1', '2', '3']) await expectRun(project, [], '', [], { env: { GITHUB_RUN_ID: job } })
    project.write({ '.env': 'SETTING=1' })
    expect((await runAndList(project)).ran).toContain(ADD)
  })
})

describe.concurrent('in a source', () => {
  const SHAPES = text(
    'export function area(side) {',
    '  return Math.abs(side * side)',
    '}',
    'export const edge = side => side * 4',
    'export class Box {',
    '  #spare() {',
    '    return 1',
    '  }',
    '}',
  )
  const using = (names, body) => testing(`import ${names} from './src/shapes.js'`, body)
  const [AREA, EDGE, KEYS, LENGTH] = ['area', 'edge', 'keys', 'length'].map(name => `${name}.test.js`)
  const files = {
    'src/shapes.js': SHAPES,
    [AREA]: using('{ area }', 'expect(area(2)).toBe(4)'),
    [EDGE]: using('{ edge }', 'expect(edge(2)).toBe(8)'),
    [KEYS]: using('* as shapes', `expect(Object.keys(shapes)).toEqual(['area', 'edge', 'Box'])`),
    [LENGTH]: using('{ area }', 'expect(area.length).toBe(1)'),
  }
  const options = math({ files, coverage: { istanbul: { perTest: true } } })
  const editShapes = (project, from, to) => edit(project, from, to, 'src/shapes.js')

  test('a helper, an optional parameter, a private method and a move run only the callers', async ({ create }) => {
    const project = await recorded(create(options))
    editShapes(
      project,
      'export const edge = side => side * 4',
      'const SIDES = 4\nconst times = n => n * SIDES\nexport const edge = side => times(side)',
    )
    await expectExactRun(project, [EDGE], 'it calls src/shapes.js:6')
    editShapes(project, 'area(side)', 'area(side, unit = 1)')
    editShapes(project, 'return 1', 'return 2')
    await expectExactRun(project, [AREA])
    editShapes(project, /^([^]*?\n}\n)([^]*?times\(side\)\n)/, '$2$1')
    expect(await expectExactRun(project, [KEYS], 'can list the exports')).toMatchObject({ failed: [KEYS] })
  })

  test('a name that shadows, an arity and an export matter without a call', async ({ create }) => {
    const project = await recorded(create(options))
    const all = [AREA, EDGE, KEYS, LENGTH]
    editShapes(project, /^/, 'function Math() {}\n')
    expect(await expectExactRun(project, [AREA])).toMatchObject({ failed: [AREA] })
    project.write({ 'src/shapes.js': SHAPES.replace('area(side)', 'area(side, unit)') })
    expect(await expectExactRun(project, all)).toMatchObject({ failed: [LENGTH] })
    editShapes(project, /^/, 'export function more() {}\n')
    expect(await expectExactRun(project, all)).toMatchObject({ failed: [KEYS, LENGTH] })
  })

  test('a comment above JSX, and a key that is called only, are no reason to run', async ({ create }) => {
    const files = {
      'src/view.jsx': text('export const options = { only: true }', 'export const view = () => <p>a</p>'),
      [OTHER]: testing(`import { view } from './src/view.jsx'\ntest.todo('later')\ntest.skip('not now')`, 'view()'),
    }
    const project = await recorded(create(math({ files })))
    edit(project, /^/, '// A note.\n', 'src/view.jsx')
    await expectExactRun(project, [])
  })
})

test.for(hosts)(
  'the plan comes before the tests, and a run without tests succeeds, on %s',
  async (host, { create }) => {
    const project = await recorded(create(math({ host })))
    await expectRun(project, [], 'Incremental plan: run 0 of 2 test files.')
    expect(project.json('node_modules/coverage.json').success).toBe(true)
    project.write({ [OTHER]: testing('', `console.log('from the test')`) })
    const { output } = await expectRun(project, [OTHER])
    expect(output).toMatch(
      /run 1 of 3 test files\.\n {2}- other\.test\.js: it is new\n[^]*from the test[^]*1 test file ran/,
    )
  },
)
