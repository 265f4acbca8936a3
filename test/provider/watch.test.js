import { describe, expect } from 'vitest'
import { hosts, signCalled, test } from '../support/harness.js'

const lines = (negative, positive) => signCalled(negative, positive).lines
const shifted = (negative, positive) => ({ 3: negative + positive, 4: negative, 6: positive })

async function session(project, ...args) {
  const { exit, output } = await project.node(args)
  expect(exit, output).toBe(0)
  return project.json('steps.json')
}

describe.each(hosts)('%s', host => {
  const options = { host, fixture: ['three-files', 'watch'], test: { pool: 'threads' } }

  test.for([false, true])(
    'with cleanOnRerun, a rerun reports only itself; incremental: %s',
    async (incremental, { create }) => {
      expect(await session(create({ ...options, coverage: { istanbul: { incremental } } }), 'edits.js')).toEqual({
        'first': { 'src/a.ts': lines(1, 2) },
        'test edited': { 'src/a.ts': lines(2, 0) },
        'source edited': { 'src/a.ts': shifted(2, 2) },
        'test added': { 'src/a.ts': shifted(0, 1) },
        'deleted': { 'src/a.ts': shifted(0, 1) },
        'cancelled': expect.any(Object),
        'after cancel': { 'src/a.ts': shifted(0, 1) },
      })
    },
  )

  test("without cleanOnRerun, a test file's new result replaces its old one", async ({ create }) => {
    expect(await session(create({ ...options, coverage: { cleanOnRerun: false } }), 'edits.js')).toEqual({
      'first': { 'src/a.ts': lines(1, 2) },
      'test edited': { 'src/a.ts': lines(2, 2) },
      'source edited': { 'src/a.ts': shifted(2, 2) },
      'test added': { 'src/a.ts': shifted(2, 3), 'src/added.ts': { 1: 0 } },
      'deleted': { 'src/a.ts': shifted(0, 3) },
      'cancelled': expect.any(Object),
      'after cancel': { 'src/a.ts': shifted(0, 3) },
    })
  })

  test.skipIf(host === 'v3').for(['plugin', 'alias'])('enableCoverage() at run time, %s', async (way, { create }) => {
    expect(await session(create({ ...options, way }), 'enable.js')).toEqual({ on: { 'src/a.ts': lines(1, 2) } })
  })

  test('Vitest UI serves the HTML report', async ({ create }) => {
    const script = `import { createVitest } from 'vitest/node'
      const api = { host: '127.0.0.1', port: 0 }
      const options = { watch: true, ui: true, open: false, api, coverage: { enabled: true } }
      const vitest = await createVitest('test', options)
      await vitest.start()
      const base = 'http://127.0.0.1:' + vitest.vite.httpServer.address().port
      for (const path of ['/coverage/', '/__vitest__/coverage/'])
        console.log(await (await fetch(base + path + 'a.ts.html')).text())
      process.exit(0)`
    const project = create({ ...options, files: { 'ui.js': script }, coverage: { reporter: ['html'] } })
    expect((await project.node(['ui.js'])).output).toContain('Code coverage report for a.ts')
  })
})
