import { existsSync, mkdirSync, symlinkSync } from 'node:fs'
import { expect } from 'vitest'
import { signProject, test } from '../../support/harness.js'

test.skipIf(!existsSync('/dev/full'))('a full disk gives a clear error', async ({ create }) => {
  const project = create({ files: signProject, coverage: { clean: false } })
  mkdirSync(project.path('coverage'))
  symlinkSync('/dev/full', project.path('coverage/coverage-final.json'))
  const { exit, output } = await project.run()
  expect([exit, output]).toEqual([
    1,
    expect.stringMatching(/Cannot write coverage reports to .*coverage: the disk is full/),
  ])
})

test('a directory that cannot be made is refused before any test', async ({ create }) => {
  const { exit, output } = await create({
    files: signProject,
    coverage: { reportsDirectory: 'package.json/reports' },
  }).run()
  expect([exit, output.includes('a.test.ts'), output]).toEqual([
    1,
    false,
    expect.stringMatching(/Cannot write coverage reports.*reportsDirectory/),
  ])
})
