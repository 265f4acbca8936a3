import { signProject } from '../../support/harness.js'
import { runCases } from '../../support/run-cases.js'

runCases({
  'threshold-missed': {
    files: signProject,
    coverage: { thresholds: { branches: 90 } },
    expect: { exit: 1, output: /Coverage for branches \(50%\) does not meet global threshold \(90%\)/ },
  },
})
