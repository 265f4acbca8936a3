import { halfOfFour, optional, shortCircuits } from '../../support/case-parts.js'
import { runCases } from '../../support/run-cases.js'

runCases({
  'optional-chain-and-logical-assignment': {
    files: optional,
    coverage: shortCircuits,
    expect: { files: { 'src/a.js': halfOfFour } },
  },
})
