import { expect } from 'vitest'
import { text } from '../support/case-parts.js'
import { sign, test } from '../support/harness.js'

const header = [`import { test } from 'vitest'`, `import { sign } from './src/a'`]
const files = {
  'src/a.ts': sign,
  'negative.test.ts': text(...header, `test('negative', () => sign(-1))`),
  'positive.test.ts': text(...header, `test('once', () => sign(1))`, `test('again', () => sign(1))`),
}

test.for(['plugin', 'alias'])(
  'the calls of the VS Code extension give each run its counts: %s',
  async (way, { create }) => {
    const project = create({ way, fixture: 'editor', files })
    const { exit, output } = await project.node(['session.js'])
    expect(exit, output).toBe(0)
    const linesOf = step => project.coverage(`${step}.json`)['src/a.ts'].lines
    expect(['all', 'one-file', 'one-test', 'edited'].map(linesOf)).toEqual([
      { 2: 3, 3: 1, 5: 2 },
      { 2: 1, 3: 1, 5: 0 },
      { 2: 1, 3: 0, 5: 1 },
      { 3: 3, 4: 1, 6: 2 },
    ])
  },
)
