import { expect } from 'vitest'
import { signProject, test } from '../../support/harness.js'

test('lcov, Cobertura and Markdown have the same total of lines', async ({ create }) => {
  const project = create({ files: signProject, coverage: { reporter: ['json', 'lcovonly', 'cobertura', 'markdown'] } })
  await project.measure()
  expect(project.read('coverage/lcov.info')).toMatch('LF:3\nLH:2\n')
  expect(project.read('coverage/cobertura-coverage.xml')).toMatch('lines-valid="3" lines-covered="2"')
  expect(project.read('coverage/coverage.md')).toMatch('| Lines | 66.66% (2/3) |')
})
