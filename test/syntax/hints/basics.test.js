import { signLines, spec } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

runCases({
  'plain-hint-in-typescript': {
    files: {
      'src/a.ts': ['export function sign(n: number) {', '  /* istanbul ignore if */', ...signLines.slice(1)].join('\n'),
      'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)'),
    },
    expect: { files: { 'src/a.ts': { statements: [2, 2] } } },
  },
})
