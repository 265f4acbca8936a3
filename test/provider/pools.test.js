import { describe, expect } from 'vitest'
import { hosts, sign, signCalled, spec, test } from '../support/harness.js'
import { newerNode } from '../support/hosts.js'

const POOLS = ['forks', 'threads', 'vmThreads', 'vmForks']
const ENVIRONMENTS = ['node', 'jsdom', 'happy-dom']

describe.each(hosts)('%s', host => {
  // A docblock picks each file's environment, so one run covers all three.
  const inEveryEnvironment = Object.fromEntries(
    ENVIRONMENTS.map((name, index) => [
      `${name}.test.ts`,
      `// @vitest-${'environment'} ${name}\n${spec('sign', `sign(${index ? index : -1})`)}`,
    ]),
  )

  describe.each(['plugin', 'alias'])('%s', way => {
    test.for(POOLS)('pool %s, in each environment', async (pool, { create }) => {
      const project = create({ host, way, files: { 'src/a.ts': sign, ...inEveryEnvironment }, test: { pool } })
      expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(1, 2) })
    })

    test.for(['forks', 'threads'])('pool %s without isolation', async (pool, { create }) => {
      const project = create({
        host,
        way,
        fixture: 'three-files',
        test: { pool, isolate: false, fileParallelism: false },
      })
      expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(1, 2) })
    })
  })

  test('retries, repeats and set-up files count each time they run', async ({ create }) => {
    const project = create({
      host,
      test: { setupFiles: ['setup.ts'] },
      files: {
        'src/a.ts': sign,
        'setup.ts': `import { sign } from './src/a'\nsign(-1)`,
        'a.test.ts': `import { expect, test } from 'vitest'
          import { sign } from './src/a'
          let tries = 0
          test('retried', { retry: 2 }, () => expect(sign(1) + tries++).toBe(3))
          test('repeated', { repeats: 3 }, () => void sign(1))`,
      },
    })
    expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(1, 7) })
  })

  test("the rest of Vitest's toolbox", async ({ create }) => {
    const project = create({
      host,
      fixture: 'toolbox',
      imports: [`import { proxyImports } from './proxy-imports.js'`],
      plugins: ['proxyImports()'],
      test: { runner: './runner.js' },
    })
    const lines = Object.fromEntries(
      Object.entries(await project.measure()).map(([file, summary]) => [
        file.slice('src/'.length, -'.js'.length),
        summary.lines,
      ]),
    )
    const called = times => ({ 2: times })
    expect(lines).toEqual({
      '__mocks__/manual': called(1),
      'actual': called(1),
      'annotated': called(1),
      'auto': called(0),
      'extended': { 4: 1, 7: 1 },
      'factory': called(0),
      'fixture': called(1),
      // Vitest 5 turns the import into a statement before coverage sees it.
      'hoisting': { 4: 1, 5: 1, 7: 1 },
      'later': called(1),
      'manual': called(0),
      'proxied': called(2),
      'proxy-user': { 3: 1 },
      'reset': called(2),
      'runner': called(1),
      'shared-worker': { 1: 1, 2: 1 },
      'spied': called(1),
      'spy-on': called(1),
      'timers': called(1),
      'worker': { 1: 1, 2: 1 },
    })
  })

  test('projects added by injectTestProjects', async ({ create }) => {
    const injector = `{ name: 'injector', configureVitest: ({ injectTestProjects }) =>
      injectTestProjects({ test: { name: 'more', include: ['t2.test.ts'] } }) }`
    const project = create({ host, fixture: 'three-files', plugins: [injector] })
    expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(2, 2) })
  })

  // Cloudflare's pool has no release for Vitest 5.
  test.skipIf(host === 'v5').for(['plugin', 'alias'])("Cloudflare's Workers pool, %s", async (way, { create }) => {
    const miniflare = { compatibilityDate: '2025-01-01', compatibilityFlags: ['nodejs_compat'], cf: false }
    const pool =
      host === 'v3'
        ? {
            test: {
              pool: '@cloudflare/vitest-pool-workers',
              poolOptions: { workers: { miniflare, remoteBindings: false } },
            },
            wrap: 'defineWorkersConfig',
          }
        : { plugins: [`cloudflareTest(${JSON.stringify({ miniflare, remoteBindings: false })})`] }
    const imports = [
      host === 'v3'
        ? `import { defineWorkersConfig } from '@cloudflare/vitest-pool-workers/config'`
        : `import { cloudflareTest } from '@cloudflare/vitest-pool-workers'`,
    ]
    const inWorkerd = spec('sign', `expect(navigator.userAgent).toBe('Cloudflare-Workers')`)
    const project = create({
      host,
      way,
      fixture: 'three-files',
      imports,
      files: { 'where.test.ts': inWorkerd },
      ...pool,
    })
    // Miniflare would otherwise fetch request metadata from Cloudflare.
    const env = {
      WRANGLER_SEND_METRICS: 'false',
      WRANGLER_SEND_ERROR_REPORTS: 'false',
      CLOUDFLARE_CF_FETCH_ENABLED: 'false',
      DO_NOT_TRACK: '1',
    }
    expect(await project.measure([], { env, node: newerNode })).toEqual({ 'src/a.ts': signCalled(1, 2) })
  })
})
