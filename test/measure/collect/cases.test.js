import { sign, spec } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

runCases({
  'shared-worker-counts-once': {
    files: {
      'src/a.ts': sign,
      'a.test.ts': spec('sign', 'expect(sign(2)).toBe(1)'),
      'b.test.ts': spec('sign', 'expect(sign(-2)).toBe(-1)'),
      'c.test.ts': spec('sign', 'expect(sign(3)).toBe(1)'),
    },
    test: { isolate: false, fileParallelism: false },
    expect: { files: { 'src/a.ts': { lines: { 2: 3, 3: 1, 5: 2 } } } },
  },
  'module-evaluated-twice': {
    files: {
      'src/a.ts': sign,
      'a.test.ts': spec('sign', `sign(2)\nvi.resetModules()\nexpect((await import('./src/a')).sign(-2)).toBe(-1)`),
    },
    expect: { files: { 'src/a.ts': { lines: { 2: 2, 3: 1, 5: 1 } } } },
  },
})
