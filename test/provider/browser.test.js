import { describe, expect } from 'vitest'
import { hosts, inBrowser, sign, signCalled, skipWithoutBrowser, test } from '../support/harness.js'

describe.each(hosts)('%s', host => {
  test.for(['plugin', 'alias'])('counts in Chromium, %s', async (way, { create, skip }) => {
    skipWithoutBrowser(skip)
    const files = {
      'src/untested.ts': sign,
      'src/cycle-a.js':
        `import { early } from './cycle-b.js'\nexport function hoisted() {\n  return 1\n}\n` +
        'export const seen = early',
      'src/cycle-b.js': `import { hoisted } from './cycle-a.js'\nexport const early = hoisted()`,
      'cycle.test.js':
        `import { expect, test } from 'vitest'\nimport { seen } from './src/cycle-a.js'\n` +
        `test('cycle', () => expect([seen, typeof document]).toEqual([1, 'object']))`,
    }
    const project = create({
      host,
      way,
      fixture: 'three-files',
      files,
      ...inBrowser(host),
      coverage: { istanbul: { perTest: way === 'plugin' } },
    })
    expect(await project.measure()).toMatchObject({
      'src/a.ts': signCalled(1, 2),
      'src/untested.ts': signCalled(0, 0),
      'src/cycle-a.js': { lines: { 3: 1, 5: 1 } },
    })
    expect(project.output).not.toMatch(/reload|optimized dependencies changed|new dependencies optimized/i)

    if (way !== 'plugin') return
    expect(JSON.parse((await project.cli(['who', 'src/a.ts:3', '--json'])).stdout)).toMatchObject([
      { file: 't2.test.ts', name: 'sign of -2' },
    ])
  })

  test('counts once in a shared iframe', async ({ create, skip }) => {
    skipWithoutBrowser(skip)
    const options = inBrowser(host, host === 'v3' ? { isolate: false } : {})
    const project = create({
      host,
      fixture: 'three-files',
      ...options,
      test: { ...options.test, isolate: false, fileParallelism: false },
    })
    expect(await project.measure()).toEqual({ 'src/a.ts': signCalled(1, 2) })
  })
})
