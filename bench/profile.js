// Where coverage adds time, in the main process and in the workers:
// node bench/profile.js <workload> [cold | warm] [engine] [arguments for Vitest…]
import { readdirSync } from 'node:fs'
import { printTable } from './measure.js'
import { workloads } from './workloads.js'

const ROWS = Number(process.env.ROWS ?? 20)
const [workload = 'zod', phase = 'warm', engine = 'babel', ...args] = process.argv.slice(2)

/** The project's own code is one entry, as is each function of anything else. */
function nameOf({ functionName, url, lineNumber }, root) {
  if (url.includes(root)) return functionName.startsWith('cov_') ? 'the preamble' : "the project's code"
  const file = url
    .split('node_modules/')
    .at(-1)
    .replace(/\.[\w-]{8}\.m?js$/, '')
  return `${functionName || `line ${lineNumber + 1}`} ${file}`
}

function selfTimes(project, folder) {
  const times = new Map()
  for (const file of readdirSync(project.path(folder))) {
    const { nodes, samples, timeDeltas } = project.json(`${folder}/${file}`)
    const names = new Map(nodes.map(({ id, callFrame }) => [id, nameOf(callFrame, project.root)]))
    samples.forEach((id, index) => times.set(names.get(id), (times.get(names.get(id)) ?? 0) + timeDeltas[index] / 1000))
  }
  times.delete('(idle) ')
  return times
}

async function profile(isCovered) {
  const project = workloads[workload]({
    coverage: { reporter: ['text-summary', 'json', 'lcov'], istanbul: { engine } },
  })
  const profiling = folder => ['--cpu-prof', `--cpu-prof-dir=${project.path(folder)}`]
  const vitest = [
    `${project.install}/node_modules/vitest/vitest.mjs`,
    'run',
    '--maxWorkers=1',
    `--coverage.enabled=${isCovered}`,
    ...args,
  ]
  if (phase === 'warm') await project.node(vitest)
  const inWorkers = profiling('workers').map(flag => `--execArgv=${flag}`)
  const { exit, output } = await project.node([...profiling('main'), ...vitest, ...inWorkers])
  if (exit !== 0) throw new Error(output)
  const times = { main: selfTimes(project, 'main'), workers: selfTimes(project, 'workers') }
  project.dispose()
  return times
}

const [plain, covered] = await Promise.all([profile(false), profile(true)])
for (const side of ['main', 'workers']) {
  const names = new Set([...covered[side].keys(), ...plain[side].keys()])
  const added = Array.from(names, name => [name, (covered[side].get(name) ?? 0) - (plain[side].get(name) ?? 0)])
  const total = added.reduce((sum, [, time]) => sum + time, 0)
  const rows = added
    .sort(([, a], [, b]) => b - a)
    .slice(0, ROWS)
    .map(([name, time]) => [name, time.toFixed(), (plain[side].get(name) ?? 0).toFixed()])
  printTable(`${side}: ${total.toFixed()} ms added`, ['Function', 'Added ms', 'Without coverage'], rows)
}
