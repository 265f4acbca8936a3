// One verdict over the records of packages.
import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect } from 'vitest'
import { Workspace } from '../../../src/measure/workspace/workspace.ts'
import { compared, placesOf } from '../../support/baseline.js'
import { fn, untestedSource } from '../../support/cart.js'
import { testing, text } from '../../support/case-parts.js'
import { chromium } from '../../support/chromium.js'
import { accessibilityFaults, explore } from '../../support/explorer.js'
import { hosts, test } from '../../support/harness.js'
import { installDirectory } from '../../support/hosts.js'
import { statusesOf } from '../../support/verdicts.js'
import { asWorkspace, calling, createWorkspace, member, MONEY, ownConfig, says, SHOP } from '../../support/workspace.js'
import { stored, tableIn, TEXT, within } from '../../support/workspace.js'

test.for([
  { 'package.json': '\uFEFF{ "workspaces": ["./packages/*/", "!packages/old"] }' },
  { 'package.json': '{ "workspaces": { "packages": ["packages/**", "!**/old"] } }' },
  { 'pnpm-workspace.yaml': "\uFEFFpackages:\r\n  - packages/* # all\r\n  - '!packages/old'\r\n" },
])('the packages are found in %j', async (settings, { create }) => {
  const packages = {
    ...member('packages/é', {}, { other: 'workspace:b@*' }),
    ...member('packages/b', {}, { other: 'file:../c' }),
    ...member('packages/c', { 'node_modules/d/package.json': '{}' }),
    ...member('packages/old', {}),
  }
  const workspace = await Workspace.at(create({ files: { ...packages, ...settings } }).root)
  expect(workspace.packages.map(({ name }) => name)).toEqual(['b', 'c', 'é'])
  expect([...workspace.withDependencies(workspace.packages.slice(2))].map(({ name }) => name)).toEqual(['é', 'b', 'c'])
})

describe.concurrent('check in a workspace', () => {
  test('takes records from another path while their hashes match', async ({ create }) => {
    const files = {
      [`${TEXT}/data.txt`]: '1',
      [`${TEXT}/b.test.js`]: testing(`import fs from 'node:fs'`, `fs.readFileSync('data.txt')`),
    }
    const first = createWorkspace(create, { files, coverage: { thresholds: { lines: 100 }, istanbul: undefined } })
    await first.testsOf()
    const other = create({ name: 'elsewhere' })
    other.remove('.')
    cpSync(first.root, other.root, { recursive: true, verbatimSymlinks: true })
    const copy = asWorkspace(other, { isNew: false })
    copy.write({
      [`${TEXT}/README.md`]: '',
      [`${MONEY}/src/index.js`]: first.read(`${MONEY}/src/index.js`).replaceAll('\n', '\r\n'),
    })
    expect((await copy.check()).exit).toBe(0)

    copy.write({ [`${TEXT}/new.test.js`]: '', ...within(SHOP, untestedSource('new')) })
    expect(await copy.check()).toMatchObject(says(1, /No record holds apps\/shop\/src\/new.js[^]*text\/new.test.js/))
    copy.write({ [`${TEXT}/data.txt`]: '2', [`${MONEY}/src/index.js`]: '' })
    expect((await copy.check()).output.match(/\S+ is stale: \S+/g)).toEqual([
      'apps/shop/coverage/record.jsonl is stale: packages/money/src/index.js',
      'packages/money/coverage/record.jsonl is stale: packages/money/src/index.js',
      'packages/text/coverage/record.jsonl is stale: packages/text/data.txt',
    ])
  })

  test('refuses a record if an import, a build or an installed package would now be another', async ({ create }) => {
    const pad = version => ({ 'node_modules/pad/package.json': JSON.stringify({ name: 'pad', version }) })
    const files = {
      ...pad('1.0.0'),
      'node_modules/pad/index.js': '',
      '.gitignore': 'dist\n',
      ...within('packages/built', { 'package.json': '{}', 'lib/index.js': '', 'dist/index.js': '' }),
      [`${TEXT}/b.test.js`]: testing(`import '../built/dist/index.js'`),
      [`${MONEY}/b.test.js`]: testing(`import 'pad'`),
    }
    const workspace = createWorkspace(create, { files })
    await workspace.testsOf()
    workspace.remove('packages/built/dist')
    expect((await workspace.check()).exit).toBe(0)
    workspace.write({ ...pad('2.0.0'), 'packages/built/lib/index.js': '1', [`${SHOP}/package.json`]: '{"imports":{}}' })
    expect((await workspace.check()).output.match(/(?<=is stale: ).*? is not/g)).toEqual([
      'apps/shop/package.json is not',
      'the installed pad is not',
      'packages/built/lib/index.js is not',
    ])
  })

  test("adds up a shared file's hits, and judges each package's own limits on its own hits", async ({ create }) => {
    const shop = { allowExternal: true, include: ['src/**', '../../packages/money/src/**'] }
    const files = {
      [`${SHOP}/vitest.config.js`]: ownConfig(shop),
      [`${MONEY}/vitest.config.js`]: ownConfig({ thresholds: { lines: 100 } }),
      [`${MONEY}/cents.test.js`]: testing(''),
      [`${TEXT}/vitest.config.js`]: ownConfig({
        exclude: ['src/gen.js'],
        istanbul: { patch: { base: 'main', thresholds: { lines: 100 } } },
      }),
    }
    const workspace = createWorkspace(create, { files, coverage: { istanbul: undefined, thresholds: { lines: 50 } } })
    workspace.write(within(TEXT, { ...untestedSource('gen'), ...untestedSource('mine') }))
    await workspace.testsOf([SHOP])
    for (const folder of [MONEY, TEXT])
      expect((await workspace.vitest(['run'], { cwd: workspace.path(folder) })).exit).toBe(1)

    const result = await workspace.check()
    expect(result).toMatchObject(says(1, /Left out by the config of their package: packages\/text\/src\/gen.js/))
    expect(result.output).toMatch('ERROR: money: Coverage for lines (50%) does not meet global threshold (100%)')
    expect(statusesOf(workspace.json('coverage/checks.json')).slice(2)).toEqual([
      'thresholds: passed',
      'package:money:thresholds: failed',
      'package:text:patch: failed',
    ])
    expect(workspace.coverage()[`${MONEY}/src/index.js`].lines).toEqual({ 2: 1, 5: 1 })
    expect(Object.keys(workspace.json('coverage/patch.json').files)).toEqual([`${TEXT}/src/mine.js`])
    expect((await workspace.cli(['who', `${MONEY}/src/index.js:2`])).stdout).toBe(`${SHOP}/a.test.js > t\n`)
    expect((await workspace.cli(['show', MONEY])).stdout).not.toMatch('never called')
  })

  test('blames an edit in one package for a loss in another, against an older baseline too', async ({ create }) => {
    const price = text(
      `import { cents } from 'money'`,
      'export function price(n) {',
      '  if (cents(n) > 50) return 100',
      '  return 100',
      '}',
    )
    const workspace = await stored(createWorkspace(create, { files: { [`${SHOP}/src/index.js`]: price } }))
    workspace.git('checkout', 'main')
    workspace.write({ [`${SHOP}/b.test.js`]: testing('') })
    workspace.commit()
    workspace.git('checkout', '-B', 'work')
    workspace.write({ [`${MONEY}/src/index.js`]: fn('cents', 'n * 10') + fn('euros', 'n / 100') })
    await workspace.testsOf([MONEY, SHOP])
    expect(tableIn(await workspace.check()).shop[5]).toBe('+50, 1 line lost')
    expect(placesOf(workspace.json('coverage/lost.json').lost)).toEqual([`${SHOP}/src/index.js:3 branch`])
  })

  test('gives one run with projects the same table, and carries the records of single projects', async ({ create }) => {
    const coverage = { reporter: ['record', 'markdown', 'explorer'], thresholds: { lines: 100 } }
    const configs = Object.fromEntries(
      [MONEY, TEXT, SHOP].map(folder => [`${folder}/vitest.config.js`, 'export default {}']),
    )
    const workspace = createWorkspace(create, { files: configs, coverage, test: { projects: ['{apps,packages}/*'] } })
    expect(tableIn(await compared(workspace)).money).toEqual(['ran', '100% (2/2)', '100%', '100%', 'none', 'none'])
    expect(workspace.read('coverage/coverage.md')).toMatch('| money | ran | 100% (2/2) |')
    if (chromium)
      await explore(workspace, async (page, go) => {
        await go('#?view=overview')
        await page.getByRole('row', { name: /^money / }).waitFor()
        expect(await accessibilityFaults(page)).toEqual([])
      })

    const only = name => workspace.run([`--project=${name}`, `--coverage.reportsDirectory=coverage/${name}`])
    workspace.remove('coverage')
    for (const name of ['money', 'text', 'shop']) await only(name)
    expect(await workspace.cli(['check', 'coverage'])).toMatchObject(says(0, /This run was stored/))
    workspace.remove('coverage')
    workspace.write({ [`${TEXT}/a.test.js`]: testing('') })
    await only('text')
    const result = await workspace.cli(['check', 'coverage'])
    expect([result.exit, tableIn(result).money[0], tableIn(result).text[5]]).toEqual([
      1,
      'carried',
      '-100, 2 lines lost',
    ])
  })

  test("mutate tries each package's change with that package's config, and adds one check", async ({ create }) => {
    const workspace = createWorkspace(create, {
      files: {
        [`${MONEY}/vitest.config.js`]: ownConfig({}, { env: { RATE: '100' } }),
        [`${TEXT}/package.json`]: JSON.stringify({ type: 'module', scripts: { test: 'vitest run -c unit.js' } }),
        [`${TEXT}/unit.js`]: ownConfig({}, { name: 'unit' }),
      },
    })
    workspace.write({
      [`${MONEY}/src/index.js`]: fn('cents', '100 * n') + fn('euros', 'n / 100'),
      [`${MONEY}/cents.test.js`]: calling('cents', 'expect(cents(2)).toBe(2 * process.env.RATE)'),
      [`${TEXT}/src/index.js`]: fn('shout', 'n + "?"'),
      'packages/bare/package.json': '{}',
      'packages/bare/src/index.js': fn('bare', 'n'),
    })
    await workspace.testsOf()
    await workspace.check()
    const { exit, stdout } = await workspace.cli(['mutate', '--max-survivors=0', '--json'])
    const outcomes = JSON.parse(stdout).mutants.map(({ file, status }) => `${file.split('/')[1]} ${status}`)
    expect([exit, new Set(outcomes)]).toEqual([1, new Set(['bare not-run', 'money killed', 'text survived'])])
    expect(statusesOf(workspace.json('coverage/checks.json'))).toEqual(
      expect.arrayContaining(['patch: failed', 'mutants: failed']),
    )
    expect(workspace.read('coverage/coverage.md')).toMatch(/### Packages[^]*unit.* packages\/text\/a.test.js/)
  })
})

// npm nests only the other Vitest in such a package, and leaves this package at the root.
test.for(hosts.filter(host => host !== 'v5'))(
  'a package may be on %s, with other ignore rules',
  async (host, { create }) => {
    const source = fn('shout', 'n + "!"') + text('export class A {', '  draw() {', '    return 1', '  }', '}')
    const files = {
      [`${TEXT}/vitest.config.js`]: ownConfig({ ignoreClassMethods: ['draw'], thresholds: { 100: true } }),
    }
    const workspace = createWorkspace(create, { files })
    const vitest = join(installDirectory(host, 'own'), 'node_modules/vitest')
    mkdirSync(workspace.path(`${TEXT}/node_modules`))
    symlinkSync(vitest, workspace.path(`${TEXT}/node_modules/vitest`))
    workspace.write({ [`${TEXT}/src/index.js`]: source })
    const own = await workspace.node([join(vitest, 'vitest.mjs'), 'run'], { cwd: workspace.path(TEXT) })
    expect(own).toMatchObject(says(0, `RUN +${host}`))
    await workspace.testsOf([MONEY, SHOP])
    expect(await workspace.check()).toMatchObject(says(0, /Left out by ignore hints/))
    expect(await workspace.cli(['mutate', `${TEXT}/src`])).toMatchObject(says(0, /1 survived/))
  },
)
