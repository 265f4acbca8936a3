import { test } from '../../support/harness.js'
import { edit, expectRun, HALF, math } from '../../support/incremental-checks.js'
import { recorded } from '../../support/incremental.js'

test('an edit runs only the test file that calls the function', async ({ create }) => {
  const project = await recorded(create(math()))
  edit(project, 'n / 2', 'n * 0.5')
  await expectRun(project, [HALF], '1 test file ran, 1 reused')
})
