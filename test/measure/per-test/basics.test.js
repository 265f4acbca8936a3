import { expect } from 'vitest'
import { test } from '../../support/harness.js'

test('who names the test that ran a line', async ({ create }) => {
  const project = create({ fixture: 'three-files', coverage: { istanbul: { perTest: true } } })
  await project.measure()
  expect((await project.cli(['who', 'src/a.ts:3'])).stdout).toBe('t2.test.ts > sign of -2\n')
})
