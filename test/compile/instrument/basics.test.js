import { testing, text } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

const shortCircuits = { istanbul: { shortCircuits: true } }
const optional = {
  'src/a.js': text('export function name(user, seen) {', '  seen.name ??= user', '  return user?.name', '}'),
  'a.test.js': testing(`import { name } from './src/a.js'`, `expect(name({ name: 'x' }, { name: 1 })).toBe('x')`),
}

const halfOfFour = { statements: [2, 2], branches: [2, 4] }

runCases({
  'optional-chain-and-logical-assignment': {
    files: optional,
    coverage: shortCircuits,
    expect: { files: { 'src/a.js': halfOfFour } },
  },
})
