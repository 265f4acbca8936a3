// What keeps a package that did not run from being carried, and what does not.
import { cpSync, readdirSync } from 'node:fs'
import { describe, expect } from 'vitest'
import { fn } from '../../support/cart.js'
import { testing, text } from '../../support/case-parts.js'
import { test } from '../../support/harness.js'
import { asWorkspace, calling, createWorkspace, member, MONEY, ownConfig, says, SHOP } from '../../support/workspace.js'
import { stored, tableIn, TEXT, within } from '../../support/workspace.js'

const installed = (name, version, dependencies) =>
  within(`node_modules/${name}`, { 'package.json': JSON.stringify({ name, version, dependencies }), 'index.js': '' })

const OF_TEXT = { globalSetup: 'set-up.js', include: ['*.test.js', '../../contract/*.test.js'] }

/** Each package uses things from elsewhere in several ways. */
const USING = {
  ...installed('pad', '1.0.0', { space: '1' }),
  ...installed('space', '1.0.0'),
  '.gitignore': 'dist\n',
  'package-lock.json': '{}',
  'tsconfig.base.json': '{}',
  'shared/config.js': 'export default 1\n',
  'shared/helper/index.js': 'export default 1\n',
  'shared/rates.txt': '1',
  'shared/schema.sql': '1',
  'shared/cases/a.txt': '1',
  'shared/pages/a.js': '',
  'tools/release.js': '',
  'packages/tool/package.json': '{"name":"tool"}',
  'packages/tool/cli.js': '',
  'packages/built/package.json': '{"name":"built","type":"module"}',
  'packages/built/lib/index.js': '',
  'packages/built/dist/index.js': '',
  ...within(TEXT, {
    'tsconfig.json': '{ "extends": "../../tsconfig.base" }',
    'vitest.config.js': `import '../../shared/config.js'\n${ownConfig({}, OF_TEXT)}`,
    'set-up.js': `import fs from 'node:fs'\nexport default () => void fs.readFileSync('../../shared/schema.sql')\n`,
    'uses.test.js': testing(
      `import fs from 'node:fs'\nimport 'pad'\nimport '../../shared/helper'\nimport '../tool/cli.js'`,
      text(
        `fs.readFileSync('../../shared/rates.txt')`,
        `fs.readdirSync('../../shared/cases')`,
        `fs.existsSync('../../shared/flag')`,
        `import.meta.glob('../../shared/pages/*.js')`,
      ),
    ),
  }),
  [`${MONEY}/built.test.js`]: testing(`import '../built/dist/index.js'`),
  [`${SHOP}/cli.test.js`]: testing(
    `import { execFileSync } from 'node:child_process'`,
    `execFileSync(process.execPath, ['../../packages/tool/cli.js'])`,
  ),
}

/**
 * An edit, and the packages that it keeps from being carried. Money loads a build and shop starts a process, so any
 * file at the root may matter to them.
 */
const EDITS = [
  [{ 'README.md': '', '.prettierrc': '', 'package-lock.json': '{ }' }, []],
  [{ 'tools/release.js': '1' }, ['money', 'shop']],
  [{ [`${MONEY}/notes.txt`]: '' }, ['money', 'shop']],
  [{ 'packages/tool/package.json': '{"name":"tool","version":"2.0.0"}' }, ['shop']],
  [{ 'packages/tool/package.json': '{"name":"tool","exports":{}}' }, ['shop', 'text']],
  [{ 'packages/built/lib/index.js': '1' }, ['money']],
  ...['config.js', 'helper.js', 'helper/__mocks__/index.js', 'rates.txt', 'schema.sql', 'cases/b', 'pages/b.js', 'flag']
    .map(name => `shared/${name}`)
    .concat('.env.test', 'tsconfig.base.json', 'contract/a.test.js', 'patches/space+1.0.0.patch')
    .map(name => [{ [name]: '{ }' }, ['money', 'shop', 'text']]),
]

const refusedIn = ({ output }) => (output.match(/(?<=^ERROR: .* the package )\w+(?= left no record)/gm) ?? []).sort()

describe.concurrent('a package that did not run', () => {
  test('is carried unless something that it uses has changed, which is then named', async ({ create }) => {
    const workspace = await stored(createWorkspace(create, { files: USING }))
    for (const [files, packages] of EDITS) {
      workspace.write(files)
      const [result, [name]] = [await workspace.check(), Object.keys(files)]
      expect([name, result.exit, refusedIn(result)], result.output).toEqual([
        name,
        Math.sign(packages.length),
        packages,
      ])
      for (const error of result.output.match(/^ERROR.*/gm) ?? []) expect(error).toContain(`as ${name} `)
      workspace.git('reset', '--hard')
      workspace.git('clean', '-fd')
    }
    workspace.write(installed('space', '1.1.0'))
    expect(await workspace.check()).toMatchObject(
      says(1, /package text left .* space@1.0.0, which it ran with, is not/),
    )
  })

  test('is carried from commit to commit, in another checkout, and refused by name when that cannot be', async ({
    create,
  }) => {
    const first = createWorkspace(create)
    await first.testsOf([TEXT])
    expect(await first.check()).toMatchObject(says(1, /package money left no record.* no baseline of this commit/))
    await stored(first)
    first.git('checkout', 'main')
    first.write({ 'README.md': '' })
    first.commit()
    expect(await first.check()).toMatchObject(says(0, /This run was stored/))

    const other = create({ name: 'elsewhere' })
    other.remove('.')
    cpSync(first.root, other.root, { recursive: true, verbatimSymlinks: true })
    cpSync(first.path('../baselines'), other.path('../baselines'), { recursive: true })
    const copy = asWorkspace(other, { isNew: false })
    expect(Object.values(tableIn(await copy.check())).map(([tests]) => tests)).toEqual(Array(3).fill('carried'))
    expect(copy.read('coverage/lcov.info')).toBe(first.read('coverage/lcov.info'))

    const records = readdirSync(copy.path('../baselines/packages')).filter(name => name.endsWith('.gz'))
    expect(records).toHaveLength(3)
    copy.write({ [`../baselines/packages/${records[0]}`]: 'cut' })
    expect(await copy.check()).toMatchObject(says(1, /the package \w+ left no record.*stored record cannot be read/))
  })

  test('is not replaced by a part of its tests', async ({ create }) => {
    const projects = ['cents', 'euros'].map(name => ({ test: { name, include: [`${name}.test.js`] } }))
    const workspace = createWorkspace(create, { files: { [`${MONEY}/vitest.config.js`]: ownConfig({}, { projects }) } })
    const suite = name =>
      workspace.testsOf([MONEY], [`--project=${name}`, `--coverage.reportsDirectory=coverage/${name}`])
    await Promise.all([suite('cents'), suite('euros')])
    await stored(workspace, [TEXT, SHOP])
    workspace.remove(`${MONEY}/coverage/euros`)
    expect(tableIn(await workspace.check()).money.slice(0, 2)).toEqual(['partly carried', '100% (2/2)'])

    workspace.write({ [`${MONEY}/euros.test.js`]: testing('') })
    await workspace.testsOf([SHOP])
    await suite('cents')
    expect(await workspace.check()).toMatchObject(says(1, /Some tests of the package money left no record/))

    workspace.git('checkout', '.')
    await workspace.testsOf([MONEY], ['cents'])
    expect(await workspace.check()).toMatchObject(
      says(0, /money +\| partly[^]*Not compared with a baseline. The run is partial/),
    )
  })

  test('is an untested change if it is new and has no tests, and a loss if its tests are gone', async ({ create }) => {
    const workspace = await stored(createWorkspace(create))
    workspace.write(member('packages/fresh', { 'src/index.js': fn('fresh', 'n') }))
    const result = await workspace.check()
    expect(result).toMatchObject(says(1, /packages\/fresh\/src\/index.js:\d[^]*ERROR: Patch coverage/))
    expect(tableIn(result).fresh).toEqual(['none ran', '0% (0/1)', '0%', '0%', 'none', 'new', '0% (0/1)'])
    workspace.configure({ coverage: { ...workspace.config.coverage, include: undefined } })
    expect(await workspace.check()).toMatchObject(says(1, /packages\/fresh\/src\/index.js:\d[^]*ERROR: Patch coverage/))

    workspace.configure({})
    workspace.write({ 'packages/fresh/a.test.js': calling('fresh') })
    expect(await workspace.check()).toMatchObject(says(1, /package fresh left no record.*baseline of \w+ has none/))

    workspace.remove('packages/fresh')
    workspace.remove(SHOP)
    workspace.remove(`${TEXT}/a.test.js`)
    expect(await workspace.check()).toMatchObject(
      says(1, /packages\/text\/src\/index.js:1[^]*ERROR: Coverage was lost/),
    )
  })
})
