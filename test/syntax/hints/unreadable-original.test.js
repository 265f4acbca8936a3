import { expect } from 'vitest'
import { spec, test } from '../../support/harness.js'

test('a hint in a file that has no parser gets a warning', async ({ create }) => {
  const files = {
    'src/a.es6': '/* istanbul ignore next */\nlog()\nfunction log() {}\nexport const a = 1\n',
    'a.test.js': spec('a', '', './src/a.es6'),
  }
  const project = create({ files, coverage: { thresholds: { lines: 1 } } })
  await project.measure()
  expect(project.output).toMatch(/not judged/)
  expect(project.output).toMatch(/unreadable-original\] src\/a\.es6/)
})
