import { expect } from 'vitest'
import { spec, test } from '../../support/harness.js'

test('a 10 MB source file', async ({ create }) => {
  const count = 10_000
  const source = Array.from(
    { length: count },
    (_, index) => `function f${index}(n) {\n  if (n) return '${'x'.repeat(1000)}'\n}\n`,
  ).join('')
  const project = create({ files: { 'src/a.js': `${source}export { f7 }`, 'a.test.ts': spec('f7', 'f7(1)') } })
  expect((await project.measure())['src/a.js']).toMatchObject({
    statements: [2, 2 * count],
    functions: [1, count],
    branches: [1, 2 * count],
  })
})
