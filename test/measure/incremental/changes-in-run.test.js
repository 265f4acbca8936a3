// Each test file passes, and something that it used then changes before the run ends, so that it would fail.
import { mkdirSync, renameSync, symlinkSync } from 'node:fs'
import { expect } from 'vitest'
import { testing } from '../../support/case-parts.js'
import { hosts, test } from '../../support/harness.js'
import { ADD, edit, expectRun, HALF, installed, math, OTHER } from '../../support/incremental-checks.js'
import { recorded, runAndList, runWhileChanging } from '../../support/incremental.js'
import { startRepository } from '../../support/repository.js'

const FS = `import * as fs from 'node:fs'`
const [ONE, TWO] = ['export default 1\n', 'export default 2\n']
const importsOne = specifier => testing(`import value from '${specifier}'`, 'expect(value).toBe(1)')
const move = (project, from, to) => renameSync(project.path(from), project.path(to))

/** By the name of the test file: its text, the files that it needs, and the change. Git ignores `gen`. */
const CASES = {
  'deleted helper': [importsOne('./util/a.js'), { 'util/a.js': ONE }, project => project.remove('util/a.js')],
  'moved data': [importsOne('./gen/a.json'), { 'gen/a.json': '1' }, project => move(project, 'gen/a.json', 'gen/b')],
  'deleted source': [importsOne('./src/b.js'), { 'src/b.js': ONE }, project => project.remove('src/b.js')],
  'shadowed helper': [
    importsOne('./util/b'),
    { 'util/b/index.js': ONE },
    project => project.write({ 'util/b.js': TWO }),
  ],
  'shadowed import of a source': [
    importsOne('./src/c.js'),
    { 'src/c.js': `export { default } from './d'`, 'src/d/index.js': ONE },
    project => project.write({ 'src/d.js': TWO }),
  ],
  'link that leads elsewhere': [
    importsOne('./src/e.js'),
    { 'src/e.js': `export { default } from '../gen/link/index.js'`, 'gen/1/index.js': ONE, 'gen/2/index.js': TWO },
    project => (project.remove('gen/link'), symlinkSync('2', project.path('gen/link'))),
  ],
  'part of a stylesheet': [
    testing(`import css from './look.scss?inline'`, `expect(css).toContain('red')`),
    { 'look.scss': `@use './gen/colours';\np { color: colours.$main }`, 'gen/_colours.scss': '$main: red;' },
    project => project.write({ 'gen/_colours.scss': '$main: blue;' }),
  ],
  'edited package': [
    importsOne('edited'),
    installed('edited', {
      'index.js': `module.exports = require('./lib')`,
      'lib/1.js': 'module.exports = 1',
      'lib/2.js': '',
      'lib/package.json': '{"main":"1.js"}',
    }),
    project => project.write({ 'node_modules/edited/lib/package.json': '{"main":"2.js"}' }),
  ],
  'removed package': [
    importsOne('outer'),
    {
      ...installed('outer', { 'index.js': `module.exports = require('inner')` }, { dependencies: { inner: '1' } }),
      ...installed('inner', { 'index.js': 'module.exports = 1' }),
    },
    project => project.remove('node_modules/inner'),
  ],
  'deleted fixture': [testing(FS, `fs.readFileSync('gen/c')`), { 'gen/c': '' }, project => project.remove('gen/c')],
  'swapped folder': [
    testing(FS, `expect(fs.readFileSync('gen/old/a', 'utf8')).toBe('1')`),
    { 'gen/old/a': '1', 'gen/new/a': '2' },
    project => (project.remove('gen/old'), move(project, 'gen/new', 'gen/old')),
  ],
  'file that is moved in': [
    testing(FS, `expect(fs.existsSync('gen/d')).toBe(false)`),
    { 'gen/e': '' },
    project => move(project, 'gen/e', 'gen/d'),
  ],
  'new snapshot': [
    testing('', 'expect(1).toMatchSnapshot()'),
    {},
    project => edit(project, '`1`', '`2`', '__snapshots__/new snapshot.test.js.snap'),
  ],
  'deep listing': [
    testing(FS, `expect(fs.readdirSync('tree', { recursive: true })).toHaveLength(3)`),
    { 'tree/a/b/c': '' },
    project => project.write({ 'tree/a/b/d': '' }),
  ],
}

const USES_SCRATCH = testing(
  `${FS}\nimport { vi } from 'vitest'`,
  `const folder = fs.mkdtempSync('gen/scratch-')
  fs.mkdirSync('made/deep', { recursive: true })
  for (const file of [folder + '/a', 'made/deep/a', 'loose']) {
    fs.writeFileSync(file, 'a')
    expect(fs.readFileSync(file, 'utf8')).toBe('a')
  }
  fs.writeFileSync(folder + '/b.mjs', 'export default 1')
  await vi.importActual(process.cwd() + '/' + folder + '/b.mjs')
  fs.writeFileSync('gen/stays', 'a')
  fs.readFileSync('gen/stays')
  for (const path of [folder, 'made', 'loose']) fs.rmSync(path, { recursive: true })`,
)

test.for(hosts)('a record is of what the test saw, on %s', async (host, { create }) => {
  const cases = Object.entries(CASES).map(([name, [text, files]]) => ({ [`${name}.test.js`]: text, ...files }))
  const files = Object.assign({ '.gitignore': 'gen', 'scratch.test.js': USES_SCRATCH }, ...cases)
  const project = create(math({ host, files, test: { css: true } }))
  symlinkSync('1', project.path('gen/link'))
  startRepository(project.root)
  const failing = Object.keys(CASES).map(name => `${name}.test.js`)
  const first = await runWhileChanging(project, failing.length + 3, () =>
    Object.values(CASES).forEach(([, , change]) => change(project)),
  )
  expect(first.results.failed, first.output).toEqual([])
  const { ran, results, output } = await runAndList(project)
  expect({ ran, failed: results.failed }, output).toEqual({ ran: failing.sort(), failed: failing })
})

test('a set-up file that goes during a run fails the next', async ({ create }) => {
  const project = create(math({ files: { 'setup.js': '' }, test: { setupFiles: './setup.js' } }))
  startRepository(project.root)
  await runWhileChanging(project, 2, () => project.remove('setup.js'))
  expect(await expectRun(project, [ADD, HALF])).toMatchObject({ exit: 1 })
})

test('a file that changes after globalSetup has read it runs every test again', async ({ create }) => {
  // The set-up stands for an editor here, through a descriptor that was opened before anything was observed.
  const setup = `${FS}
    export default ({ provide }) => {
      provide('value', fs.readFileSync('data/value', 'utf8'))
      if (fs.existsSync('../edit')) fs.writeSync(globalThis.descriptor, '2', 0)
    }`
  const files = {
    'setup.js': setup,
    'data/value': '1',
    [OTHER]: testing(`import { inject } from 'vitest'`, `expect(inject('value')).toBe('1')`),
  }
  const imports = [FS, `globalThis.descriptor = fs.openSync('data/value', 'r+')`]
  const project = create(math({ files, imports, test: { globalSetup: 'setup.js' } }))
  mkdirSync(project.path('../edit'))
  await recorded(project)
  project.remove('../edit')
  expect(await expectRun(project, [ADD, HALF, OTHER], 'data/value changed while it ran')).toMatchObject({ exit: 1 })
})
