import { sign, signCalled, spec } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

runCases({
  'untested-file-does-not-parse': {
    files: {
      'src/a.ts': sign,
      'src/draft.ts': 'export function (\n',
      'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)'),
    },
    expect: { files: { 'src/a.ts': signCalled(0, 1) }, output: /draft\.ts/ },
  },
})
