import { sign, spec } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

runCases({
  'enum-is-not-a-function': {
    files: {
      'src/a.ts': sign,
      'src/level.ts': 'export enum Level {\n  Low,\n  High,\n}\n',
      'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)'),
    },
    coverage: { istanbul: { sourceOnly: true } },
    expect: { files: { 'src/level.ts': { functions: [0, 0], branches: [0, 0] } } },
  },
})
