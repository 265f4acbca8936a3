// Yarn's Plug'n'Play has no node_modules: packages stay in archives, which only Yarn's loaders can read.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { testing } from '../support/case-parts.js'
import { sign, signCalled } from '../support/harness.js'
import { hostDirectory, newerNode, repository } from '../support/hosts.js'
import { Folder } from '../support/project.js'
import { startRepository } from '../support/repository.js'

// Outside the checkout, so that nothing resolves to its node_modules.
const project = new Folder(realpathSync(mkdtempSync(join(tmpdir(), 'yarn-'))))
const npm = (...args) => execFileSync('npm', args, { cwd: repository, encoding: 'utf8', stdio: 'pipe' }).trim()

function yarn(...args) {
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => /proxy|CERT/i.test(name))),
    PATH: [dirname(newerNode), process.env.PATH].join(delimiter),
    YARN_NPM_REGISTRY_SERVER: npm('config', 'get', 'registry'),
    YARN_ENABLE_TELEMETRY: '0',
  }
  const script = join(hostDirectory('tools'), 'node_modules/@yarnpkg/cli-dist/bin/yarn.js')
  return project.node([script, ...args], { env, node: newerNode })
}

const config = istanbul =>
  `import { istanbul } from 'vitest-istanbul/plugin'\nexport default { plugins: [istanbul()], test: ` +
  `${JSON.stringify({ coverage: { include: ['src'], reporter: ['json', 'html'], istanbul } })} }`

beforeAll(async () => {
  const tarball = npm('pack', '--ignore-scripts', '--pack-destination', project.root).split('\n').at(-1)
  const devDependencies = { 'vite': '8.4.4', 'vitest': '5.1.2', 'vitest-istanbul': `file:./${tarball}` }
  project.write({
    'package.json': JSON.stringify({ type: 'module', devDependencies }),
    'yarn.lock': '',
    '.gitignore': '.yarn\n',
    'src/sign.js': sign.replace(': number', ''),
    'src/cli.js': `import { sign } from './sign.js'\nconsole.log(sign(-1))\n`,
    'a.test.js': testing(
      `import { execFileSync } from 'node:child_process'\nimport { sign } from './src/sign.js'`,
      `expect(String(execFileSync(process.execPath, ['src/cli.js']))).toBe(\`\${-sign(1)}\\n\`)`,
    ),
  })
  const { exit, output } = await yarn('install')
  expect(exit, output).toBe(0)
  expect(project.exists('.pnp.cjs')).toBe(true)
  startRepository(project.root)
}, 300_000)

afterAll(() => rmSync(project.root, { recursive: true, force: true }))

test('children are counted', async () => {
  project.write({ 'vitest.config.js': config({ subprocesses: true }) })
  const { exit, output } = await yarn('vitest', 'run', '--coverage')
  expect(exit, output).toBe(0)
  expect(output).not.toMatch('vitest-istanbul warning')
  expect(project.coverage()['src/sign.js']).toEqual(signCalled(1, 1))
})

test('a bare flag keeps the thresholds of the config', async () => {
  project.write({
    'vitest.config.js': config({ patch: { base: 'main', thresholds: { lines: 100 } } }),
    'src/new.js': 'console.log(1)\n',
  })
  const { exit, output } = await yarn('vitest', 'run', '--coverage', '--coverage.istanbul.patch')
  expect(output).toMatch('Patch coverage for lines (0%) does not meet threshold (100%)')
  expect(exit).toBe(1)
})
