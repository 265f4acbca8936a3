import { expect } from 'vitest'
import { signProject, test } from '../../support/harness.js'

test('show lists the branch that never ran', async ({ create }) => {
  const project = create({ files: signProject })
  await project.measure()
  expect((await project.cli(['show'])).stdout).toMatch('src/a.ts:3  branch never taken: `n < 0` was never true')
})
