import { mkdirSync, readdirSync, utimesSync } from 'node:fs'
import { createRequire } from 'node:module'
import { describe, expect } from 'vitest'
import { hosts, inBrowser, signCalled, signProject, skipWithoutBrowser, test } from '../../support/harness.js'
import { startRepository } from '../../support/repository.js'

// The hosts have an old one.
const execa = createRequire(import.meta.url).resolve('execa')

const testing = body => `import * as cp from 'node:child_process'
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { Worker } from 'node:worker_threads'
import { test } from 'vitest'
import { observe, run } from './support.js'
const node = process.execPath
test('t', { timeout: 120_000 }, async () => {
${body}
})`
const cli = n => `cp.execFileSync(node, ['src/cli.js', '${n}'])`

function withChildren(create, { files, istanbul, coverage, ...options }) {
  return create({
    fixture: 'children',
    files,
    coverage: { istanbul: { subprocesses: true, ...istanbul }, ...coverage },
    ...options,
  })
}

/** Measures, and checks that the children did what they do without coverage, and that nothing is left behind. */
async function measureUnchanged(project) {
  const env = { NODE_OPTIONS: '--no-deprecation', TMPDIR: project.path('../tmp'), TSX_DISABLE_CACHE: '1' }
  mkdirSync(env.TMPDIR)
  const { exit, output } = await project.vitest(['run'], { env })
  expect(exit, output).toBe(0)
  const plain = project.read('observed.txt')
  project.remove('observed.txt')
  const coverage = await project.measure([], { env })
  expect(project.read('observed.txt')).toBe(plain)
  expect(readdirSync(env.TMPDIR).filter(name => name.includes('istanbul'))).toEqual([])
  return coverage
}

const STARTS = `
  observe(String(${cli(1)}))
  observe(String(cp.execSync(\`"\${node}" --no-warnings src/cli.js 1 | cat\`)))
  observe(String(cp.spawnSync(node, ['src/cli.js', '1'], { env: { NODE_OPTIONS: '--no-warnings' } }).stdout))
  await run(['src/parent.cjs'])
  await run(['--stack-size=900', 'src/threaded.js'])
  await new Promise(done => cp.exec(\`"\${node}" src/cli.js 1\`, (_, output) => done(observe(output))))
  observe(await once(cp.fork('src/cli.js', ['1'], { stdio: 'ignore' }), 'exit'))
  observe((await (await import('${execa}')).execaNode('src/cli.js', ['1'], { nodeOptions: [] })).stdout)
  const worker = new Worker('./src/thread.js')
  worker.postMessage(-1)
  observe((await once(worker, 'message'))[0][0])
  await worker.terminate()
  ;(await import('./src/sign.js')).sign(1)`

const ENDINGS = `
  for (const how of ['exit', 'throw', 'self']) await run(['src/ending.js', how])
  for (const signal of ['SIGTERM', 'SIGINT']) await run(['src/ending.js'], signal)
  await run(['src/ending.js', 'polite'], 'SIGTERM')
  for (const how of ['sleep', 'work']) await run(['src/busy.cjs', how], 'SIGTERM')
  // The loaders' thread of older Nodes turns the event loop once.
  if (parseInt(process.versions.node) >= 24) await run(['src/busy.cjs', 'idle'])
  observe(cp.spawnSync(node, ['src/ending.js'], { timeout: 3000 }).signal)`

const SHAPES = `export enum Kind { Round, Square }
interface Named { name?: string }
export class Shape {
  sides = 4
  constructor(private readonly kind: Kind, readonly scale = 1) {}
  area = (side: number): number => (this.kind === Kind.Round ? 3 : 1) * side * this.scale
}
export function label({ name }: Named) { return name ?? 'none' }
/* istanbul ignore next */
export function debug() { return 1 }
export const unused = (n: number) => n + 1
`
const MAIN = `import { Kind, label, Shape } from './shapes.js'
new Shape(Kind.Square).area(2)
label({ name: 'a' })
if (process.argv[2] === 'fail') throw new Error('here')
`

describe.each(hosts)('%s', host => {
  test.for(['forks', 'threads'])('every way to start a child or thread adds up, in %s', async (pool, { create }) => {
    const project = withChildren(create, { host, files: { 'a.test.js': testing(STARTS) }, test: { pool } })
    const coverage = await measureUnchanged(project)
    expect(coverage['src/sign.js']).toEqual(signCalled(2, 8))
    expect(coverage['src/parent.cjs'].lines).toEqual({ 1: 1, 3: 1 })
    expect(project.output).not.toContain('warning')
  })

  test('hits survive every ending, and nothing after it is covered', async ({ create }) => {
    const project = withChildren(create, { host, files: { 'a.test.js': testing(ENDINGS) } })
    const { lines } = (await measureUnchanged(project))['src/ending.js']
    expect(lines).toMatchObject({ 1: 7, 3: 2, 6: 1, 7: 0, 10: 1, 11: 0, 14: 1, 15: 0, 19: 1, 20: 1, 24: 4 })
    expect(project.output).not.toContain('warning')
  })

  test('TypeScript has the items and hits that it has through Vite', async ({ create }) => {
    const files = {
      'src/shapes.ts': SHAPES,
      'src/main.ts': MAIN,
      'tsconfig.json':
        '{ "compilerOptions": { "target": "es2022", "module": "nodenext", "types": [], "noCheck": true, "rootDir": ' +
        '"src", "sourceMap": true }, "include": ["src/*.ts"] }',
    }
    const project = withChildren(create, { host, files, coverage: { include: ['src/*.ts'] } })
    await project.tool(
      'esbuild src/main.ts --bundle --tree-shaking=false --sourcemap --platform=node --outfile=dist/cli.cjs ' +
        '--log-level=error',
    )
    await project.tool('tsc --outDir dist/plain')
    const measure = body => (project.write({ 'a.test.js': testing(body) }), project.measure())
    const throughVite = await measure(`await import('./src/main.ts')`)
    expect(throughVite['src/shapes.ts'].lines).toMatchObject({ 8: 1, 11: 1 })

    const tsx = `createRequire(import.meta.url).resolve('tsx/cli')`
    for (const args of [`'--import', 'tsx', 'src/main.ts'`, `${tsx}, 'src/main.ts'`, `'dist/plain/main.js'`]) {
      expect(await measure(`cp.execFileSync(node, [${args}])`), args).toEqual(throughVite)
      expect(project.output).not.toContain('warning')
    }
    expect(await measure(`cp.execFileSync(node, ['dist/cli.cjs'])`)).toEqual(throughVite)

    project.write({ 'src/package.json': '{}' })
    const trace = `observe(String(cp.spawnSync(node, [${tsx}, 'src/main.ts', 'fail']).stderr))`
    expect((await measure(trace))['src/shapes.ts']).toEqual(throughVite['src/shapes.ts'])
    expect(project.read('observed.txt')).toContain('src/main.ts:4:39')
  })

  test('globalSetup, its server and externalised modules count', async ({ create }) => {
    const setup = `import { execFileSync, spawn } from 'node:child_process'
      import { once } from 'node:events'
      import { sign } from './src/sign.js'
      export default async () => {
        sign(-1)
        execFileSync(process.execPath, ['src/cli.js', '1'])
        const server = spawn(process.execPath, ['src/ending.js'])
        await once(server.stdout, 'data')
        return () => server.kill()
      }`
    const project = withChildren(create, {
      host,
      files: {
        'setup.js': setup,
        'src/outer.js': 'export const a = 1\n',
        'a.test.js': testing(`await import('./src/outer.js')`),
      },
      test: { globalSetup: 'setup.js', server: { deps: { external: ['src/outer.js'] } } },
    })
    const coverage = await project.measure()
    expect(coverage).toMatchObject({
      'src/sign.js': signCalled(1, 1),
      'src/outer.js': { lines: { 1: 1 } },
      'src/ending.js': { lines: { 24: 1 } },
    })
    expect(project.output).not.toContain('warning')
  })
})

test("Node's type stripping, autoAttachSubprocess, and no include", async ({ create }) => {
  const files = {
    'src/a.ts': `${signProject['src/a.ts']}sign(2)\n`,
    'src/b.cts': 'const a: number = 1\nexports.a = a\n',
    'a.test.js': testing(`cp.execFileSync(node, ['src/a.ts']); createRequire(import.meta.url)('./src/b.cts')`),
  }
  const project = create({
    fixture: 'children',
    files,
    coverage: { autoAttachSubprocess: true, include: undefined, exclude: ['support.js'] },
  })
  const coverage = await project.measure()
  expect(Object.keys(coverage)).toEqual(['src/a.ts', 'src/b.cts'])
  expect(coverage).toMatchObject({
    'src/a.ts': { lines: { 2: 1, 3: 0, 5: 1, 7: 1 } },
    'src/b.cts': { statements: [2, 2] },
  })
})

test('what cannot be counted is named, and a blocked child still dies of its signal', async ({ create }) => {
  const body = `await run(['src/ending.js'], 'SIGKILL')
    await run(['src/spin.js'], 'SIGTERM')
    observe(cp.spawnSync(node, ['src/spin.js'], { timeout: 1500 }).signal)
    observe(String(cp.execFileSync(node, ['src/cli.js', '1'], { env: {} })))
    const server = cp.spawn(node, ['src/lasting.js'])
    await once(server.stdout, 'data')
    server.unref()
    cp.execFileSync(node, ['dist/old.js'])`
  const files = {
    'src/lasting.js': `setTimeout(Date.now, 8000)\nconsole.log(1)\n`,
    'src/old.ts': 'console.log(1)\n',
    'a.test.js': testing(body),
  }
  const project = withChildren(create, { files })
  await project.tool('tsc src/old.ts --outDir dist --sourceMap --noCheck --skipLibCheck')
  utimesSync(project.path('dist/old.js'), 1, 1)
  const coverage = await measureUnchanged(project)
  expect(coverage).toMatchObject({ 'src/old.ts': { lines: { 1: 0 } }, 'src/lasting.js': { lines: { 2: 1 } } })
  for (const words of [
    'ending.js was killed',
    'spin.js was killed',
    'empty environment',
    'lasting.js is still running',
    'built before src/old.ts',
  ])
    expect(project.output).toContain(words)
})

test('a build for an old target covers nothing that did not run', async ({ create }) => {
  const source = `const never = () => process.exit(1)
const pick = (x: any) => x ?? never()
const first = (x: any) => x.list.at(0) ?? never()
async function wait() {
  await 0
}
pick(1), first({ list: [1] }), wait()
export {}
`
  const files = {
    'src/old.ts': source,
    'dist/package.json': '{}',
    'a.test.js': testing(`cp.execFileSync(node, ['dist/old.js'])`),
  }
  const project = withChildren(create, { files })
  await project.tool('tsc src/old.ts --target es5 --outDir dist --sourceMap --noCheck')
  expect((await project.measure())['src/old.ts'].lines[5]).toBe(1)
  const { b } = project.json('coverage/coverage-final.json')[project.path('src/old.ts')]
  expect(Object.values(b).join(' ')).toBe('1,0 1,0')
})

test('shards that run at once do not mix, and the gate and who see their hits', async ({ create }) => {
  const istanbul = { perTest: true, patch: { base: 'main', thresholds: { 100: true } } }
  const project = withChildren(create, {
    files: { 'a.test.js': testing(cli(1)), 'b.test.js': testing(cli(-1)) },
    istanbul,
  })
  startRepository(project.root)
  project.write({ 'src/sign.js': project.read('src/sign.js').replace('-1', '-2') })
  await Promise.all(
    [1, 2].map(shard => project.run([`--shard=${shard}/2`, '--reporter=blob', `--outputFile=blobs/${shard}.json`])),
  )
  expect((await project.measure(['--merge-reports=blobs']))['src/sign.js']).toEqual(signCalled(1, 1))
  expect((await project.cli(['who', 'src/sign.js:3'])).stdout).toMatch(/^b\.test\.js \(in a subprocess.*\n$/)
  expect(await project.run(['a.test.js'])).toMatchObject({ exit: 1 })
})

test('without the option, a child is left alone', async ({ create }) => {
  const project = create({ fixture: 'children', files: { 'a.test.js': testing(cli(1)) } })
  expect((await project.measure())['src/sign.js']).toEqual(signCalled(0, 0))
})

test('a browser project is not disturbed', async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const project = create({ files: signProject, ...inBrowser('v5'), coverage: { istanbul: { subprocesses: true } } })
  expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(0, 1) })
})

describe.concurrent.each(hosts)('%s: a child stays as it was', host => {
  const printing = `console.log(globalThis.ready, process.env.NODE_OPTIONS, process.execArgv.join(' '))\n`
  const withOptionsFile = {
    'first.cjs': 'globalThis.ready = true\n',
    '.env.child': 'NODE_OPTIONS=--require ./first.cjs\n',
    'src/options.cjs': printing,
  }
  async function measureBothWays(project) {
    expect(await project.vitest(['run'])).toMatchObject({ exit: 0 })
    const plain = project.read('observed.txt')
    project.remove('observed.txt')
    const coverage = await project.measure()
    expect(project.read('observed.txt')).toBe(plain)
    return { coverage, observed: plain }
  }

  test('with NODE_OPTIONS from an env file', async ({ create }) => {
    const body = `
      observe(String(cp.execFileSync(node, ['--env-file=.env.child', 'src/options.cjs'])))
      observe(String(cp.execFileSync(node, ['--env-file', '../.env.child', 'options.cjs'], { cwd: 'src' })))
      observe(String(cp.execSync(\`"\${node}" --env-file=.env.child src/options.cjs\`)))
      const forked = cp.fork('src/options.cjs', { execArgv: ['--env-file=.env.child'], silent: true })
      observe(String((await once(forked.stdout, 'data'))[0]))
      await once(forked, 'close')`
    const files = {
      ...withOptionsFile,
      'src/first.cjs': withOptionsFile['first.cjs'],
      'a.test.js': testing(body),
    }
    const project = withChildren(create, { host, files })
    const { coverage, observed } = await measureBothWays(project)
    expect(observed.match(/true --require/g)).toHaveLength(4)
    expect(coverage['src/options.cjs'].lines).toEqual({ 1: 4 })
    expect(project.output).not.toMatch('warning')
  })

  test('or says so, when a shell script gives it an env file with NODE_OPTIONS', async ({ create }) => {
    const files = {
      ...withOptionsFile,
      'start.sh': '"$1" --env-file .env.child src/options.cjs\n',
      'a.test.js': testing(`cp.execFileSync('sh', ['start.sh', node])`),
    }
    const project = withChildren(create, { host, files })
    expect((await project.measure())['src/options.cjs'].lines).toEqual({ 1: 1 })
    expect(project.output).toMatch(/options\.cjs ran without the NODE_OPTIONS of its env file/)
  })

  test('with the flags that its threads inherit', async ({ create }) => {
    const files = {
      ...withOptionsFile,
      'start.cjs': `new (require('node:worker_threads').Worker)('./src/options.cjs')\n`,
      'a.test.js': testing(`await run(['--title', 'x', '--stack-size=900', '--require', './first.cjs', 'start.cjs'])`),
    }
    const { coverage, observed } = await measureBothWays(withChildren(create, { host, files }))
    expect(observed).toMatch('true')
    expect(coverage['src/options.cjs'].lines).toEqual({ 1: 1 })
  })

  test('when the thread that compiles runs out of memory', async ({ create }) => {
    const files = {
      'src/large.js': Array.from({ length: 20_000 }, (_, n) => `export const v${n} = ${n} ? 1 : 2`).join('\n'),
      'start.js': `await import('./src/large.js')\nconsole.log((await import('./src/sign.js')).sign(1))\n`,
      // Waiting for the dead thread would take longer than the test has.
      'a.test.js': testing(`await run(['--max-old-space-size=16', 'start.js'])`).replace('120_000', '60_000'),
    }
    const project = withChildren(create, { host, files })
    const { coverage, observed } = await measureBothWays(project)
    expect(observed).toMatch('[0,null],"1')
    expect(coverage['src/sign.js']).toEqual(signCalled(0, 0))
    expect(project.output).toMatch(/\[uncounted-code\].*The thread that adds counters died/)
  })

  test('when it can write nothing, as on a full disk', async ({ create }) => {
    const body = `${cli(1)}\nobserve(String(cp.execSync(\`ulimit -f 0; "\${node}" src/cli.js -1\`)))`
    const project = withChildren(create, { host, files: { 'a.test.js': testing(body) } })
    expect((await measureBothWays(project)).coverage['src/sign.js']).toEqual(signCalled(0, 1))
    expect(project.output).toMatch(/\[uncounted-code\].*could not write to .*the disk is full/)
  })

  test.skipIf(process.getuid?.() !== 0).for([
    [`cp.execFileSync(node, ['-p', 'process.getuid()'], { uid: 65534, cwd: '/' })`, /runs as another user\./],
    [`cp.execFileSync(node, ['src/drop.cjs'])`, /could not write to .*runs as another user/],
  ])('when it runs as another user: %s', async ([start, warning], { create }) => {
    const files = {
      'src/drop.cjs': 'process.setuid(65534)\nconsole.log(process.getuid())\n',
      'a.test.js': testing(`observe(String(${start}))`),
    }
    const project = withChildren(create, { host, files })
    expect((await measureBothWays(project)).observed).toMatch('65534')
    expect(project.output).toMatch(warning)
  })
})
