// Runs with `--project`.
import { describe, expect } from 'vitest'
import { compared, placesOf, withBaseline } from '../support/baseline.js'
import { cart } from '../support/cart.js'
import { testing } from '../support/case-parts.js'
import { test } from '../support/harness.js'

describe.concurrent('a selection of projects', () => {
  const projects = [{ test: { name: 'unit' } }, { test: { name: 'e2e', include: ['*.e2e.js'] } }]

  test('has a baseline and incremental records of its own', async ({ create }) => {
    const files = { ...cart, 'slow.e2e.js': cart['refund.test.js'] }
    const istanbul = { perTest: true, baseline: { maxLost: 0 }, incremental: true }
    const project = await withBaseline(create({ files, test: { projects }, coverage: { istanbul } }), [
      '--project=unit',
    ])
    expect((await compared(project)).notCompared).toMatch(/^No baseline is stored/)
    project.remove('refund.test.js')
    project.commit()
    const { exit, output, lost } = await compared(project, ['--project', 'unit'])
    expect([exit, placesOf(lost)]).toEqual([1, ['src/cart.js:4,5 function']])
    expect(output).toMatch('run 0 of 1')
    expect(project.json('coverage/checks.json').partial).toBeUndefined()
  })

  test('does not reuse a test file that has since failed in another', async ({ create }) => {
    const files = { 'a.test.js': testing(`import fs from 'node:fs'`, `expect(fs.existsSync('../down')).toBe(false)`) }
    const coverage = { istanbul: { incremental: true, baseline: true } }
    const project = await withBaseline(create({ files: { ...cart, ...files }, test: { projects }, coverage }), [
      '--project=unit',
    ])
    project.write({ '../down': '' })
    expect((await project.run()).exit).toBe(1)
    expect((await project.run(['--project=unit'])).exit).toBe(1)
  })
})
