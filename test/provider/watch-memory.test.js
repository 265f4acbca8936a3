import { describe, expect } from 'vitest'
import { hosts, test } from '../support/harness.js'

describe.each(hosts)('%s', host => {
  const options = { host, fixture: ['three-files', 'watch'], test: { pool: 'threads' } }

  test('memory does not grow over 50 edits and reruns', async ({ create }) => {
    const project = create({ ...options, coverage: { cleanOnRerun: false, istanbul: { perTest: true } } })
    const { exit, output } = await project.node(['--expose-gc', 'reruns.js'])
    expect(exit, output).toBe(0)
    const { heaps } = project.json('steps.json')
    // Keeping each edit's variant would add about 10 MB from the 20th rerun to the last.
    expect(heaps.at(-1) - heaps[1]).toBeLessThan(4e6)
    expect(JSON.parse((await project.cli(['who', 'src/a.ts:1', '--json'])).stdout)).toEqual([
      { file: 't1.test.ts', name: 'sign of 2' },
      { file: 't1.test.ts', name: null },
    ])
  })
})
