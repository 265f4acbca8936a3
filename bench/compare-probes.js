// Puts a probe on every expression and statement of zod, and compares those reached with the patch gate's verdicts.
import { globSync } from 'tinyglobby'
import { hosts } from '../test/support/hosts.js'
import { compareWithProbes, forOracle } from '../test/support/oracle/oracle.js'
import { withRepeatableTests, workloads } from './workloads.js'

for (const host of hosts) {
  const { setupFiles, patch } = forOracle
  const project = withRepeatableTests(workloads.zod({ host, test: { setupFiles }, coverage: { istanbul: { patch } } }))
  const paths = globSync('src/v4/**/*.ts', { cwd: project.root, ignore: '**/tests/**' }).sort()
  const sources = Object.fromEntries(paths.map(path => [path, project.read(path)]))

  const { falsePasses, falseAlarms, ...counts } = await compareWithProbes(project, sources)
  for (const place of falsePasses) console.log(`false pass: ${place}`)
  for (const place of falseAlarms) console.log(`false alarm: ${place}`)
  const { exit, output } = await project.run()
  if (exit !== 0) console.log(output)
  console.log(host, {
    files: paths.length,
    ...counts,
    falsePasses: falsePasses.length,
    falseAlarms: falseAlarms.length,
    fullyRunLines: project.json('coverage/patch.json').lines,
  })
  if (falsePasses.length || falseAlarms.length || exit !== 0) process.exitCode = 1
  project.dispose()
}
