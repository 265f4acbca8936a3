// Prints the errors that the Vitest beside it gives for each case in cases.json. It is copied into a project.
import { readFileSync } from 'node:fs'
import libCoverage from 'istanbul-lib-coverage'
import * as vitest from 'vitest/node'

const { BaseCoverageProvider } = vitest.BaseCoverageProvider ? vitest : await import('vitest/coverage')

const results = []
for (const { thresholds, files } of JSON.parse(readFileSync('cases.json', 'utf8'))) {
  const errors = []
  const coverage = { thresholds }
  const config = { root: process.cwd(), coverage }
  const provider = Object.assign(new BaseCoverageProvider(), { createCoverageMap: libCoverage.createCoverageMap })
  provider._initialize({ config, _coverageOptions: coverage, logger: { error: line => errors.push(line) } })
  process.exitCode = 0
  await provider.reportThresholds(libCoverage.createCoverageMap(files), true)
  results.push({ errors, hasFailed: process.exitCode === 1, resolved: provider.options.thresholds })
}
process.exitCode = 0
console.log(JSON.stringify(results))
