// Counters that Istanbul's data merges or lacks have to reach every place where lines are judged.
import { expect } from 'vitest'
import { testing, text } from '../../support/case-parts.js'
import { hosts, test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

// With oxc, both conditions are mapped to one place, and so are both arrows.
const SOURCE = text(
  'enum Size { Small, Medium, Large }',
  'export function sizeOf(isBig: boolean, isHuge: boolean) {',
  '  return isBig ? (isHuge',
  '    ? Size.Large',
  '    : Size.Medium)',
  '    : Size.Small',
  '}',
  'export const later = () =>',
  '  () =>',
  '    Size.Small',
  `JSON.parse('1')`,
  'export class Last {}',
)
const calling = call => testing(`import { later, sizeOf } from './src/a'`, call)
const TESTS = { 'huge.test.js': calling('sizeOf(true, true); later()'), 'small.test.js': calling('sizeOf(false)') }

function changedProject(create, options, istanbul = {}) {
  const patch = { base: 'main', thresholds: { 100: true } }
  const project = create({ ...options, files: TESTS, coverage: { istanbul: { perTest: true, patch, ...istanbul } } })
  startRepository(project.root)
  project.write({ 'src/a.ts': SOURCE })
  return project
}

async function expectRightVerdicts(project, { output }) {
  const misses = [
    'src/a.ts:5  branch never taken: `isHuge` was never false  : Size.Medium)',
    'src/a.ts:9-10  function never called: the one that is returned  () =>',
  ]
  expect(output.match(/src\/a\.ts:\d.*/g)).toEqual(misses)
  const who = async line => (await project.cli(['who', `src/a.ts:${line}`])).stdout.trim()
  expect([await who(4), await who(6)]).toEqual(['huge.test.js > t', 'small.test.js > t'])
  const shown = async args => JSON.parse((await project.cli(['show', '--json', ...args])).stdout).files[0].places
  expect((await shown([])).map(({ line }) => line)).toEqual([5, 9])
  project.remove('node_modules/.cache')
  expect((await shown(['--dir', 'coverage'])).map(({ line }) => line)).toEqual([5, 9])
}

test.for(hosts)('the gate, show and who tell apart what the totals merge, on %s', async (host, { create }) => {
  const project = changedProject(create, { host })
  await expectRightVerdicts(project, await project.run())
})

test.for(hosts)('so they do after shards are merged, on %s', async (host, { create }) => {
  const project = changedProject(create, { host })
  for (const shard of ['1/2', '2/2']) await project.run(['--reporter=blob', `--shard=${shard}`])
  await expectRightVerdicts(project, await project.run(['--merge-reports']))
})

test('so they do when an incremental run reuses hits', async ({ create }) => {
  const project = changedProject(create, {}, { incremental: true })
  await project.run()
  const second = await project.run()
  expect(second.output).not.toContain('huge.test.js')
  await expectRightVerdicts(project, second)
})

test('a class that only a child process declares has run', async ({ create }) => {
  const child = `import { execFileSync } from 'node:child_process'`
  const project = create({
    files: { 'a.test.js': testing(child, `execFileSync(process.execPath, ['src/cli.js'])`) },
    coverage: { istanbul: { subprocesses: true, patch: { base: 'main', thresholds: { 100: true } } } },
  })
  startRepository(project.root)
  project.write({ 'src/cli.js': text(`console.log('hello')`, 'export class Last {}') })
  await project.measure()
  expect(project.output).toMatch(/Changed lines +: 100% \(1\/1\)/)
})

test('show lists a file whose only miss is not in the totals', async ({ create }) => {
  const files = {
    'src/a.js': text(`JSON.parse('{')`, 'export class Last {}'),
    'a.test.js': testing('', `await expect(import('./src/a.js')).rejects.toThrow()`),
  }
  const project = create({ files })
  expect((await project.measure())['src/a.js'].statements).toEqual([1, 1])
  expect((await project.cli(['show'])).stdout).toContain('src/a.js:2  statement never ran  export class Last {}')
})

test.for([
  `nyc --cache=false --silent --include 'src/**' --temp-dir e2e-data`,
  `c8 --include 'src/**' --temp-directory e2e-tmp -o e2e-data -r json`,
])('they get the hits of another tool: %s', async (tool, { create }) => {
  const compilerOptions = { target: 'es2022', module: 'commonjs', sourceMap: true }
  const project = changedProject(create, {}, { mergeWith: ['e2e-data'] })
  project.write({
    'src/package.json': '{}',
    'tsconfig.json': JSON.stringify({ compilerOptions, 'ts-node': { transpileOnly: true } }),
    'e2e.cjs': `const { later, sizeOf } = require('./src/a.ts')\nsizeOf(true, false)\nlater()()\n`,
  })
  await project.tool(`${tool} node --no-experimental-strip-types -r ts-node/register e2e.cjs`)
  const { exit, output } = await project.run()
  expect(exit, output).toBe(0)
})
