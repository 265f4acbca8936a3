import { cpSync } from 'node:fs'
import { expect } from 'vitest'
import { hosts, signProject, test } from '../support/harness.js'

const reporter = ['html', 'lcov', ['html-spa', { subdir: 'spa' }], 'clover', 'cobertura', 'json', 'json-summary']

test.for(hosts.flatMap(host => ['istanbul', 'v8'].map(provider => [provider, host])))(
  'cleaning accepts what the %s provider of %s wrote',
  async ([provider, host], { create }) => {
    const earlier = create({ host, way: 'upstream', files: signProject, coverage: { provider, reporter } })
    await earlier.measure()
    // A folder that include matches, and whose name does not speak for it.
    const project = create({ files: signProject, coverage: { reportsDirectory: 'src/report' } })
    cpSync(earlier.path('coverage'), project.path('src/report'), { recursive: true })
    const { exit, output } = await project.run()
    expect([exit, project.exists('src/report/index.html')], output).toEqual([0, false])
  },
)
