// The steps of docs/monorepos.md, with pnpm and Turborepo's local cache.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { fn } from '../support/cart.js'
import { hostDirectory, newerNode, repository } from '../support/hosts.js'
import { Folder } from '../support/project.js'
import { startRepository } from '../support/repository.js'
import { MONEY, says, SHOP, tableIn, TEXT, workspaceFiles } from '../support/workspace.js'

// Outside the checkout, so that nothing resolves to its node_modules.
const parent = realpathSync(mkdtempSync(join(tmpdir(), 'turborepo-')))
const npm = (...args) => execFileSync('npm', args, { cwd: repository, encoding: 'utf8', stdio: 'pipe' }).trim()
const tools = join(hostDirectory('tools'), 'node_modules')
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => /proxy|CERT/i.test(name))),
  PATH: [dirname(newerNode), join(tools, '.bin'), process.env.PATH].join(delimiter),
  TURBO_TELEMETRY_DISABLED: '1',
  TURBO_CACHE: 'local:rw',
  TURBO_CACHE_DIR: join(parent, 'turbo-cache'),
}
const shellIn = folder => command => folder.node(['-c', command], { env, node: 'sh' })
const INSTALL = `pnpm install --store-dir ../store --registry ${npm('config', 'get', 'registry')}`
const CHECK = `pnpm exec vitest-istanbul check '{apps,packages}/*/coverage'`
const testsIn = result => Object.entries(tableIn(result)).map(([name, [tests]]) => `${name} ${tests}`)

afterAll(() => rmSync(parent, { recursive: true, force: true }))

test('the affected packages run, and the others are carried or come from the cache', async () => {
  const tarball = npm('pack', '--ignore-scripts', '--pack-destination', parent).split('\n').at(-1)
  const devDependencies = { 'vite': '8.4.4', 'vitest': '5.1.2', 'vitest-istanbul': `file:../${tarball}` }
  const packageManager = `pnpm@${new Folder(tools).json('pnpm/package.json').version}`
  const first = new Folder(join(parent, 'first'))
  const istanbul = { patch: { thresholds: { lines: 100 } }, baseline: { maxLost: 0, dir: '../baselines' } }
  const coverage = { include: ['{apps,packages}/*/src/**'], reporter: ['lcovonly'], istanbul }
  const tasks = { transit: { dependsOn: ['^transit'] }, test: { dependsOn: ['transit'], outputs: ['coverage/**'] } }
  first.write({
    ...workspaceFiles,
    '.gitignore': 'node_modules\ncoverage\n.turbo\n',
    'package.json': JSON.stringify({ name: 'root', type: 'module', packageManager, devDependencies }),
    'pnpm-workspace.yaml': 'packages:\n  - apps/*\n  - packages/*\n',
    'turbo.json': JSON.stringify({ tasks, remoteCache: { enabled: false }, noUpdateNotifier: true }),
    'vitest.config.js': `export default ${JSON.stringify({ test: { coverage } })}\n`,
  })
  for (const folder of [MONEY, TEXT, SHOP]) {
    const manifest = { ...first.json(`${folder}/package.json`), scripts: { test: 'vitest run' } }
    first.write({ [`${folder}/package.json`]: JSON.stringify(manifest).replace('"*"', '"workspace:*"') })
  }
  const run = shellIn(first)
  expect(await run(INSTALL)).toMatchObject({ exit: 0 })
  startRepository(first.root)
  expect(await run(`turbo run test && ${CHECK}`)).toMatchObject(says(0, /This run was stored/))
  const whole = first.read('coverage/lcov.info')

  const other = new Folder(join(parent, 'other'))
  cpSync(first.root, other.root, { recursive: true, filter: path => !/node_modules|coverage$/.test(path) })
  const runOther = shellIn(other)
  const restored = await runOther(`${INSTALL} --offline && turbo run test && ${CHECK}`)
  expect(restored).toMatchObject(says(0, /3 cached, 3 total/))
  expect(other.read('coverage/lcov.info')).toBe(whole)

  other.write({ [`${MONEY}/src/index.js`]: fn('cents', '100 * n') + fn('euros', 'n / 100') })
  expect(await runOther(CHECK)).toMatchObject(says(1, /apps\/shop\/coverage\/record.jsonl is stale: packages\/money/))
  const affected = await runOther(`rm -r */*/coverage && turbo run test --affected && ${CHECK}`)
  expect([affected.exit, testsIn(affected)]).toEqual([0, ['shop ran', 'money ran', 'text carried']])
})
