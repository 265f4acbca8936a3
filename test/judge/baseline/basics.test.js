import { expect } from 'vitest'
import { cart, cartProject, cartTests, compared, placesOf, withBaseline } from '../../support/baseline.js'
import { hosts, test } from '../../support/harness.js'

test.for(hosts)('a skipped and a deleted test lose coverage, and fail the gate (%s)', async (host, { create }) => {
  const project = await withBaseline(create(cartProject({ maxLost: 0 }, { host, istanbul: { perTest: true } })))
  project.write({ 'src/cart.ts': `// Prices\n${cart}`, 'cart.test.ts': cartTests({ halves: 'skip', refunds: false }) })

  const { exit, output, lost, totals } = await compared(project)
  expect(placesOf(lost)).toEqual(['src/cart.ts:5,6 branch', 'src/cart.ts:11,12,13 function'])
  expect(totals.functions).toEqual({ before: { covered: 2, total: 2 }, now: { covered: 1, total: 2 } })
  expect(output).toContain('Total functions  : 50% (1/2), was 100% (2/2), -50\n')
  expect(output).toMatch(/src\/cart.ts:5-6 .*\n +was run by cart.test.ts > halves \(skipped\)/)
  expect(output).toMatch(/src\/cart.ts:11-13 .*`refund`.*\n +was run by cart.test.ts > refunds \(gone\)/)
  expect([exit, output]).toEqual([1, expect.stringContaining('ERROR: Coverage was lost on 5 lines, and maxLost is 0')])
})
