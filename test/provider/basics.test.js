import { sign, signCalled, spec } from '../support/harness.js'
import { runCases } from '../support/run-cases.js'

runCases({
  'plain-run': {
    files: { 'src/a.ts': sign, 'src/untested.ts': sign, 'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)') },
    expect: {
      files: {
        'src/a.ts': signCalled(0, 1),
        'src/untested.ts': { statements: [0, 3], functions: [0, 1], branches: [0, 2] },
      },
    },
  },
})
