// Profiles Vitest's main process on one workload: node bench/profile.js <workload> <engine | none>
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { workloads } from './workloads.js'

const [workload = 'generated', engine = 'oxc'] = process.argv.slice(2)
const project = workloads[workload]({
  coverage: { reporter: ['text-summary', 'json', 'lcov'], istanbul: { engine: engine === 'none' ? 'oxc' : engine } },
})
const vitest = join(project.install, 'node_modules/vitest/vitest.mjs')
const { output } = await project.node(
  ['--cpu-prof', '--cpu-prof-dir=profile', vitest, 'run', `--coverage.enabled=${engine !== 'none'}`],
  { env: { DEBUG: 'vitest:coverage' } },
)
console.log(output.match(/(?<=vitest:coverage ).*|Duration.*/g).join('\n'))

const [{ nodes, samples, timeDeltas }] = readdirSync(project.path('profile'))
  .map(file => project.json(`profile/${file}`))
  .sort((a, b) => b.samples.length - a.samples.length)
const names = new Map(
  nodes.map(({ id, callFrame }) => [
    id,
    `${callFrame.functionName || '(anonymous)'} ` +
      `${callFrame.url.split('node_modules/').at(-1)}:${callFrame.lineNumber + 1}`,
  ]),
)
const selfTimes = new Map()
samples.forEach((id, index) =>
  selfTimes.set(names.get(id), (selfTimes.get(names.get(id)) ?? 0) + timeDeltas[index] / 1000),
)
for (const [name, time] of [...selfTimes].sort((a, b) => b[1] - a[1]).slice(0, 30))
  console.log(`${time.toFixed().padStart(6)} ms  ${name}`)
project.dispose()
