import { tested, untested } from '../../support/case-parts.js'
import { spec } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

const forV8 = { ...tested, 'src/a.js': `${tested['src/a.js']}/* v8 ignore next */\n${untested}` }

runCases({
  'hints-inside-expressions': {
    files: {
      'src/a.ts': [
        'export function pick(a?: string) {',
        `  const name = a ?? /* istanbul ignore next */ 'none'`,
        '  return name ? name : /* istanbul ignore next */ null',
        '}',
      ].join('\n'),
      'a.test.ts': spec('pick', `expect(pick('x')).toBe('x')`),
    },
    expect: { files: { 'src/a.ts': { branches: [2, 2] } } },
  },
  'hint-written-for-the-v8-provider': {
    files: forV8,
    coverage: { istanbul: { v8Hints: true } },
    expect: { files: { 'src/a.js': { statements: [1, 1], functions: [1, 1] } } },
  },
  'hint-for-the-v8-provider-that-is-not-read': {
    files: { ...forV8, 'src/b.js': forV8['src/a.js'], 'src/c.js': `/* istanbul ignore next */\n${forV8['src/a.js']}` },
    expect: {
      files: { 'src/a.js': { functions: [1, 2] } },
      output: /unread-v8-hints\] .* src\/a\.js, src\/b\.js\. Set/,
    },
  },
})
