import { execFileSync } from 'node:child_process'
import { expect } from 'vitest'
import { FS_FUNCTIONS, MODULE_FUNCTIONS, UNWRAPPED } from '../../../src/measure/trace/disk-functions.ts'
import { testing } from '../../support/case-parts.js'
import { hosts, test } from '../../support/harness.js'
import { newerNode } from '../../support/hosts.js'
import { expectRun, installed, math } from '../../support/incremental-checks.js'
import { recorded } from '../../support/incremental.js'

const LISTS_FUNCTIONS = `const namesIn = holder =>
    Object.keys(holder).filter(name => typeof holder[name] === 'function')
  JSON.stringify({ fs: [fs, fs.promises].flatMap(namesIn), module: namesIn(require('node:module')) })`

test.for([
  ['this Node', process.execPath],
  ["Vitest 5's Node", newerNode],
])('each function of fs and module is classified, on %s', ([, node]) => {
  const names = JSON.parse(execFileSync(node, ['--no-warnings', '--print', LISTS_FUNCTIONS]))
  const unwrapped = Object.values(UNWRAPPED).join(' ').split(' ')
  const unknown = (list, wrapped) => list.filter(name => !Object.hasOwn(wrapped, name) && !unwrapped.includes(name))
  const ofFs = names.fs.map(name => name.replace(/Sync$/, ''))
  expect([ofFs, names.module]).toEqual([expect.arrayContaining(['readFile']), expect.arrayContaining(['register'])])
  expect([...unknown(ofFs, FS_FUNCTIONS), ...unknown(names.module, MODULE_FUNCTIONS)]).toEqual([])
})

const FS = `import * as fs from 'node:fs'`
const REQUIRE = `import { createRequire } from 'node:module'\nconst require = createRequire(import.meta.url)`
const LOADER = installed('load', { 'index.js': 'module.exports = file => import(process.cwd() + file)' })
const loadsOne = file => testing(`import load from 'load'`, `expect((await load('${file}')).default).toBe(1)`)

/** By the name of the test file: its text, the files that it needs, and the edit that fails it. `null` removes. */
const CASES = {
  'commonjs': [loadsOne('/gen/a.cjs'), { 'gen/a.cjs': 'module.exports = 1' }, { 'gen/a.cjs': 'module.exports = 2' }],
  'es module': [loadsOne('/gen/b.mjs'), { 'gen/b.mjs': 'export default 1' }, { 'gen/b.mjs': 'export default 2' }],
  'failed import': [
    testing(`import load from 'load'`, `await expect(load('/gen/c.mjs')).rejects.toThrow()`),
    {},
    { 'gen/c.mjs': '' },
  ],
  'resolve': [testing(REQUIRE, `require.resolve(['.', 'gen/d'].join('/'))`), { 'gen/d.js': '' }, { 'gen/d.js': null }],
  'shadow': [
    testing(`import find from 'find'`, `expect(find('/gen/e')).toBe(1)`),
    {
      ...installed('find', { 'index.js': 'module.exports = file => require(process.cwd() + file)' }),
      'gen/e.json': '1',
    },
    { 'gen/e.js': '' },
  ],
  'write': [testing(FS, `fs.writeFileSync('gen/out/log', '')`), { 'gen/out/log': '' }, { 'gen/out': null }],
  'make': [testing(FS, `fs.mkdirSync('gen/f')\nfs.rmdirSync('gen/f')`), {}, { 'gen/f': '' }],
  'exclusive': [testing(FS, `fs.writeFileSync('gen/j', '', { flag: 'wx' })\nfs.rmSync('gen/j')`), {}, { 'gen/j': '' }],
  'copy': [
    testing(FS, `fs.cpSync('gen/k', '../k', { recursive: true })\nexpect(fs.readFileSync('../k/a', 'utf8')).toBe('1')`),
    { 'gen/k/a': '1' },
    { 'gen/k/a': '2' },
  ],
  'main': [
    testing(`import find from 'find'`, `expect(find('/gen/l')).toBe(1)`),
    { 'gen/l/package.json': '{"main":"lib"}', 'gen/l/lib/index.json': '1' },
    { 'gen/l/lib.json': '2' },
  ],
  'watch': [testing(FS, `fs.watch('gen/g').close()`), { 'gen/g': '' }, { 'gen/g': null }],
}

const ON_NEWER_NODE = {
  'find a manifest': [
    testing(
      `import { findPackageJSON } from 'node:module'`,
      `expect(findPackageJSON('./gen/h/a.js', import.meta.url)).not.toContain('gen')`,
    ),
    { 'gen/h/a.js': '' },
    { 'gen/h/package.json': '{}' },
  ],
  'find a package': [
    testing(`import { findPackageJSON } from 'node:module'`, `findPackageJSON('idle', import.meta.url)`),
    installed('idle', { 'index.js': '' }),
    { 'node_modules/idle': null },
  ],
  'glob': [
    testing(FS, `expect(fs.globSync('../i/*', { cwd: 'gen/h' })).toHaveLength(1)`),
    { 'gen/i/a': '' },
    { 'gen/i/b': '' },
  ],
}

async function expectEachToFail(create, cases, options) {
  const texts = Object.entries(cases).map(([name, [text, files]]) => ({ [`${name}.test.js`]: text, ...files }))
  const files = Object.assign({ '.gitignore': 'gen' }, LOADER, ...texts, options.files)
  const project = await recorded(create(math({ ...options, files })))
  await expectRun(project, [])
  for (const [file, text] of Object.values(cases).flatMap(([, , edit]) => Object.entries(edit)))
    if (text === null) project.remove(file)
    else project.write({ [file]: text })
  const failed = Object.keys(cases).map(name => `${name}.test.js`)
  expect((await expectRun(project, failed.sort())).results.failed).toEqual(failed)
}

test.for(hosts)('what Node looks up by itself belongs to the test, on %s', (host, { create }) =>
  expectEachToFail(create, { ...CASES, ...(host === 'v5' && ON_NEWER_NODE) }, { host }),
)

test.for(hosts.filter(host => host !== 'v3'))(
  'so does what the thread of a loader reads, on %s',
  (host, { create }) => {
    const files = { 'loader.mjs': `import { register } from 'node:module'\nregister('data:text/javascript,')` }
    const cases = { 'es module': CASES['es module'], 'failed import': CASES['failed import'] }
    return expectEachToFail(create, cases, { host, files, test: { execArgv: ['--import', './loader.mjs'] } })
  },
)
