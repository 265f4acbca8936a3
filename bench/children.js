// What coverage of 200 short child processes costs. All contenders start at the same moment, each with one worker,
// so that they share the machine's changes of speed.
import { nodeFor } from '../test/support/hosts.js'
import { workloads } from './workloads.js'

const ROUNDS = 3
const CONTENDERS = {
  'none': { way: 'upstream' },
  'v8': { way: 'upstream', coverage: { provider: 'v8' } },
  'ours babel': {},
  'ours oxc': { coverage: { istanbul: { engine: 'oxc' } } },
}

/** User and system seconds, children included. */
async function cpuSeconds(name, options) {
  const project = workloads.children(options)
  const vitest = [nodeFor(project.host), `${project.install}/node_modules/vitest/vitest.mjs`, 'run', '--maxWorkers=1']
  const command = [
    '-c',
    'TIMEFORMAT="CPU %U %S"; time "$@"',
    'bash',
    ...vitest,
    `--coverage.enabled=${name !== 'none'}`,
  ]
  const { exit, output } = await project.node(command, { node: 'bash' })
  // Each child calls the arrow on that line five times.
  const runs = name === 'none' ? 200 : project.coverage()['src/cli.js'].lines[6] / 5
  project.dispose()
  if (exit !== 0 || runs !== 200) throw new Error(`${name} counted ${runs} children:\n${output}`)
  const [, user, system] = /CPU (\S+) (\S+)/.exec(output)
  return Number(user) + Number(system)
}

console.log(
  `| Round | ${Object.keys(CONTENDERS).join(' | ')} |\n|${' --: |'.repeat(Object.keys(CONTENDERS).length + 1)}`,
)
for (let round = 1; round <= ROUNDS; round++) {
  const [none, ...others] = await Promise.all(Object.entries(CONTENDERS).map(entry => cpuSeconds(...entry)))
  console.log(
    `| ${round} | ${none.toFixed(1)} | ${others.map(seconds => `+${(seconds - none).toFixed(1)}`).join(' | ')} |`,
  )
}
