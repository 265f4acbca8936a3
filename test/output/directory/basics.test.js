import { signProject } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

runCases({
  'reports-directory-holds-sources': {
    files: signProject,
    coverage: { reportsDirectory: 'src' },
    expect: { exit: 1, output: /reportsDirectory/, keeps: ['src/a.ts'] },
  },
})
