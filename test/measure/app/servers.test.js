// Each server is asked twice, and then killed as Playwright does it. The unit test runs the other arm of `price`.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, vi } from 'vitest'
import { build, withApp } from '../../support/app.js'
import { testing, text } from '../../support/case-parts.js'
import { test } from '../../support/harness.js'
import { hostDirectory, repository } from '../../support/hosts.js'

const FILES = {
  'src/price.ts': text(
    'export function price(member: boolean): number {',
    '  if (member) {',
    '    return 8',
    '  }',
    '  return 10',
    '}',
  ),
  'src/server.ts': text(
    `import http from 'node:http'`,
    `import { price } from './price.ts'`,
    'const server = http.createServer((_, reply) => reply.end(String(price(true))))',
    `server.listen(0, '127.0.0.1', () => console.log('port', (server.address() as { port: number }).port))`,
  ),
  'price.test.js': testing(`import { price } from './src/price.ts'`, 'expect(price(false)).toBe(10)'),
}
const coverage = { thresholds: { 100: true }, istanbul: { mergeWith: ['coverage-app'] } }
const REGISTER = ['--import', 'vitest-istanbul/register']
const TSX = join(hostDirectory('v5'), 'node_modules/tsx/dist/loader.mjs')
const ON = { VITE_COVERAGE: 'true' }

const dataIn = (project, folder) =>
  project.exists(folder) ? readdirSync(project.path(folder)).filter(name => name.endsWith('.json')) : []

const callsIn = (project, folder) =>
  dataIn(project, folder).reduce(
    (sum, name) => sum + (project.json(`${folder}/${name}`)[project.path('src/price.ts')]?.f[0] ?? 0),
    0,
  )

/** Returns what the server printed. With a `folder`, it is killed once the calls are there. */
async function visit(project, args, { folder = 'coverage-app', requests = 2, ...options } = {}) {
  const before = folder && callsIn(project, folder)
  const server = project.node(args, options)
  try {
    const port = await new Promise((resolve, reject) => {
      server.child.stdout.on('data', chunk => /port \d/.test(chunk) && resolve(/port (\d+)/.exec(chunk)[1]))
      server.then(({ output }) => reject(new Error(output)))
    })
    for (let count = 0; count < requests; count++)
      expect(await (await fetch(`http://127.0.0.1:${port}`)).text()).toBe('8')
    if (folder) await vi.waitFor(() => expect(callsIn(project, folder)).toBe(before + requests), 20_000)
  } finally {
    server.child.kill('SIGKILL')
  }
  return (await server).output
}

async function expectAllToHaveRun(project, calls) {
  expect(await project.measure()).toMatchObject({
    'src/price.ts': { statements: [3, 3], branches: [2, 2], lines: { 2: calls + 1, 3: calls, 5: 1 } },
    'src/server.ts': { statements: [4, 4], functions: [2, 2] },
  })
  expect(project.output).not.toContain('warning')
}

async function bundle(project, format) {
  const esbuild = join(repository, 'node_modules/.bin/esbuild')
  const out = `--outfile=dist/server.${format === 'cjs' ? 'cjs' : 'js'}`
  await project.tool(`${esbuild} src/server.ts --bundle --platform=node --format=${format} --sourcemap ${out}`)
}

describe.concurrent('with the register hook', () => {
  test('TypeScript that Node or tsx runs adds up in one folder, on old and new Node', async ({ create }) => {
    const project = create({ files: FILES, coverage })
    const outputs = [
      await visit(project, [...REGISTER, 'src/server.ts'], { requests: 200 }),
      await visit(project, ['--import', TSX, 'src/server.ts'], { env: { NODE_OPTIONS: REGISTER.join(' ') } }),
      await visit(project, [...REGISTER, '--import', TSX, 'src/server.ts'], { node: process.execPath }),
    ]
    expect(outputs.join('')).toMatch(/^(port \d+\n){3}$/)
    expect(dataIn(project, 'coverage-app')).toHaveLength(3)
    await expectAllToHaveRun(project, 204)
  })

  test('a build counts for its sources, and one that has changed since is refused', async ({ create }) => {
    const project = create({ files: FILES, coverage })
    for (const format of ['esm', 'cjs']) await bundle(project, format)
    await visit(project, [...REGISTER, 'dist/server.js'])
    await visit(project, [...REGISTER, 'dist/server.cjs'], { node: process.execPath })
    await expectAllToHaveRun(project, 4)

    project.write({ 'src/price.ts': FILES['src/price.ts'].replace('8', '9') })
    project.remove('coverage-app')
    await visit(project, [...REGISTER, 'dist/server.js'])
    expect(await project.run()).toMatchObject({ exit: 1, output: expect.stringContaining('src/price.ts has changed') })
  })

  test('a thread that is ended as soon as it answers keeps its hits', async ({ create }) => {
    const files = {
      'thread.js': `import { parentPort } from 'node:worker_threads'\nimport { price } from './src/price.ts'
        parentPort.on('message', () => parentPort.postMessage(price(true)))`,
      'start.js': `import { Worker } from 'node:worker_threads'
        const thread = new Worker('./thread.js').once('message', () => thread.terminate())
        thread.postMessage('')`,
    }
    const project = create({ files: { ...FILES, ...files } })
    expect(await project.node([...REGISTER, 'start.js'])).toMatchObject({ exit: 0, output: '' })
    expect(callsIn(project, 'coverage-app')).toBe(1)
  })

  test('options come from a variable, and hold for a child in another folder', async ({ create }) => {
    const start = `import { spawnSync } from 'node:child_process'
      spawnSync(process.execPath, ['-e', 'import("./price.ts").then(({ price }) => price(true))'], { cwd: 'src' })`
    const project = create({ files: { ...FILES, 'start.js': start } })
    const startWith = options =>
      project.node(['start.js'], { env: { NODE_OPTIONS: REGISTER.join(' '), APP_COVERAGE_OPTIONS: options } })
    await startWith('{"dir":"hits","include":"src"}')
    expect([callsIn(project, 'hits'), dataIn(project, 'hits').length]).toEqual([1, 1])
    for (const [options, message] of [
      ['dir=hits', 'APP_COVERAGE_OPTIONS must be JSON'],
      ['{"folder":"a"}', 'APP_COVERAGE_OPTIONS.folder is not an option'],
    ])
      expect(await startWith(options)).toMatchObject({ exit: 1, output: expect.stringContaining(message) })
  })
})

test.concurrent('a server that Vite built writes by itself, only when asked, and once', async ({ create }) => {
  const vite = { build: { ssr: 'src/server.ts', sourcemap: true, minify: true } }
  const project = create(withApp({ files: FILES, coverage, vite }))
  await build(project)
  expect(await visit(project, ['dist/server.js'], { folder: '' })).toContain('Start it with VITE_COVERAGE=true')
  expect(project.exists('coverage-app')).toBe(false)
  await visit(project, ['dist/server.js'], { env: ON })
  await visit(project, [...REGISTER, 'dist/server.js'], { env: ON })
  await expectAllToHaveRun(project, 4)
  await visit(project, ['dist/server.js'], { env: { ...ON, APP_COVERAGE_OPTIONS: '{"dir":"hits"}' }, folder: 'hits' })
  for (const options of ['dir=hits', '{"dir":1}'])
    expect(await visit(project, ['dist/server.js'], { env: { ...ON, APP_COVERAGE_OPTIONS: options } })).toMatch(
      /APP_COVERAGE_OPTIONS.* must be .* The hits go to .*coverage-app/,
    )
})
