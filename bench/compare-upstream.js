// Runs zod's suite under this package and under upstream, on each Vitest version, and compares every file.
import { isDeepStrictEqual } from 'node:util'
import { hosts } from '../test/support/hosts.js'
import { workloads } from './workloads.js'

/** Hit counts are left out: some of zod's tests use random input. */
const totals = file => file && { ...file, lines: Object.entries(file.lines).map(([line, hits]) => [line, hits > 0]) }

for (const host of hosts) {
  const results = []
  for (const way of ['upstream', 'plugin']) {
    const coverage = way === 'plugin' ? { istanbul: { sourceOnly: false } } : {}
    const project = workloads.zod({ host, way, coverage })
    results.push(await project.measure())
    project.dispose()
  }
  const [upstream, ours] = results
  const files = [...new Set([...Object.keys(upstream), ...Object.keys(ours)])]
  const different = files.filter(file => !isDeepStrictEqual(totals(upstream[file]), totals(ours[file])))
  const sum = kind =>
    [0, 1].map(part => Object.values(ours).reduce((total, file) => total + file[kind][part], 0)).join('/')
  console.log(
    `${host}: ${files.length} files, ${different.length} differ; statements ${sum('statements')}, ` +
      `functions ${sum('functions')}, branches ${sum('branches')}`,
  )
  for (const file of different) {
    const show = summary => JSON.stringify(summary && { ...summary, lines: Object.keys(summary.lines).length })
    console.log(`  ${file}\n    upstream ${show(upstream[file])}\n    ours     ${show(ours[file])}`)
  }
  if (different.length) process.exitCode = 1
}
