import { gate, testing, text } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

const options = value =>
  text(
    'export function options(debug) {',
    '  return debug',
    '    ? {',
    `        level: ${value},`,
    '      }',
    '    : null',
    '}',
  )

runCases({
  'change-inside-an-arm-that-never-ran': {
    base: {
      'src/a.js': options('1'),
      'a.test.js': testing(`import { options } from './src/a.js'`, 'expect(options(false)).toBe(null)'),
    },
    files: { 'src/a.js': options('missing()') },
    coverage: gate(),
    expect: { exit: 1, missed: { 'src/a.js': [4] } },
  },
})
