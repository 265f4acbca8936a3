import { expect } from 'vitest'
import { test } from '../../support/harness.js'

test('merged shards equal a whole run', async ({ create }) => {
  const project = create({ fixture: 'three-files' })
  const whole = await project.measure()
  for (const shard of ['1/2', '2/2']) await project.measure(['--shard', shard, '--reporter=blob'])
  expect(await project.measure(['--merge-reports'])).toEqual(whole)
})
