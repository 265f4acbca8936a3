import { expect } from 'vitest'
import { fn, untestedSource } from '../../support/cart.js'
import { test } from '../../support/harness.js'
import { createWorkspace, MONEY, says, stored, tableIn, TEXT, within } from '../../support/workspace.js'

test('one gate judges the packages that ran and those that are carried', async ({ create }) => {
  const workspace = await stored(createWorkspace(create, { coverage: { thresholds: { lines: 100 } } }))
  expect(workspace.read('coverage/lcov.info')).toMatch(
    /SF:apps\/shop\/src\/index.js[^]*SF:packages\/money\/src\/index.js/,
  )

  workspace.write(within(TEXT, { 'src/index.js': fn('shout', 'n + "!!"') }))
  await workspace.testsOf([TEXT])
  const passed = await workspace.check()
  expect([passed.exit, tableIn(passed)]).toEqual([
    0,
    {
      text: ['ran', '100% (1/1)', '100%', '100%', 'none', '±0', '100% (1/1)'],
      shop: ['carried', '100% (1/1)', '100%', '100%', 'none', '±0', 'none'],
      money: ['carried', '100% (2/2)', '100%', '100%', 'none', '±0', 'none'],
    },
  ])

  workspace.write(within(TEXT, untestedSource('mine')))
  await workspace.testsOf([TEXT])
  expect(await workspace.check()).toMatchObject(says(1, /packages\/text\/src\/mine.js:\d/))
  expect(workspace.read('coverage/coverage.md')).toMatch(
    /\| text \| ran \| 50% .* \| -50 \|[^]*\| money \| carried \| 100%/,
  )

  workspace.remove(`${MONEY}/euros.test.js`)
  expect(await workspace.check()).toMatchObject(
    says(
      1,
      /package shop left .* it depends on money[^]*package money left .* as packages\/money\/euros.test.js was removed/,
    ),
  )
})
