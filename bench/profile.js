// Where coverage adds time, in the main process and in the workers:
// node bench/profile.js <workload> [cold | warm] [engine] [arguments for Vitest…]
import { readdirSync } from 'node:fs'
import { printTable } from './measure.js'
import { workloads } from './workloads.js'

const ROWS = Number(process.env.ROWS ?? 20)
const [workload = 'zod', phase = 'warm', engine = 'babel', ...args] = process.argv.slice(2)

/** Time in Node's own functions goes to the nearest caller that belongs to one of these. */
const GROUPS = {
  'Garbage collection': /^\(garbage collector\)/,
  'Reporters': /istanbul-(lib-report|reports|lib-coverage)\//,
  "Babel's parser and Istanbul's visitor": / (@babel\/parser|istanbul-lib-instrument)\//,
  'This package': / vitest-istanbul\//,
  'Vite': / (vite|rolldown)\//,
  'Vitest': / (@vitest|vitest)\//,
  "The project's code": /^the (preamble|project's code)$/,
}

/** The project's own code is one entry, as is each function of anything else. */
function nameOf({ functionName, url, lineNumber }, root) {
  if (url.includes(root)) return functionName.startsWith('cov_') ? 'the preamble' : "the project's code"
  const file = url
    .split('node_modules/')
    .at(-1)
    .replace(/\.[\w-]{8}\.m?js$/, '')
  return `${functionName || `line ${lineNumber + 1}`} ${file}`
}

/** Gives each node of a profile its name and its group. Parents come before their children. */
function labelsOf(nodes, root) {
  const labels = new Map()
  const inherited = new Map()
  for (const { id, callFrame, children = [] } of nodes) {
    const name = nameOf(callFrame, root)
    const own = Object.keys(GROUPS).find(group => GROUPS[group].test(name))
    // Reporters write their files through this package.
    const group = inherited.get(id) === 'Reporters' ? 'Reporters' : (own ?? inherited.get(id) ?? 'Node')
    labels.set(id, { functions: name, groups: group })
    for (const child of children) inherited.set(child, group)
  }
  return labels
}

/** Vitest kills a worker that is slow to write its profile, so the times are scaled up from the whole profiles. */
function timesIn(project, folder) {
  const files = readdirSync(project.path(folder)).map(file => project.read(`${folder}/${file}`))
  const whole = files.filter(text => text.endsWith('}'))
  const times = { groups: new Map(), functions: new Map() }
  for (const text of whole) {
    const { nodes, samples, timeDeltas } = JSON.parse(text)
    const labels = labelsOf(nodes, project.root)
    samples.forEach((id, index) => {
      const label = labels.get(id)
      if (label.functions === '(idle) ') return
      for (const kind in times)
        times[kind].set(label[kind], (times[kind].get(label[kind]) ?? 0) + timeDeltas[index] / 1000)
    })
  }
  return { ...times, profiles: whole.length, processes: files.length }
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
  const times = { main: timesIn(project, 'main'), workers: timesIn(project, 'workers') }
  project.dispose()
  return times
}

const [plain, covered] = await Promise.all([profile(false), profile(true)])
for (const side of ['main', 'workers']) {
  const processes = Math.max(plain[side].processes, covered[side].processes)
  for (const kind of ['groups', 'functions']) {
    const timeOf = (run, name) => ((run[side][kind].get(name) ?? 0) * processes) / run[side].profiles
    const names = new Set([...covered[side][kind].keys(), ...plain[side][kind].keys()])
    const added = Array.from(names, name => [name, timeOf(covered, name) - timeOf(plain, name)])
    const total = added.reduce((sum, [, time]) => sum + time, 0)
    const rows = added
      .sort(([, a], [, b]) => b - a)
      .slice(0, ROWS)
      .map(([name, time]) => [name, time.toFixed(), timeOf(plain, name).toFixed()])
    printTable(`${side}, by ${kind}: ${total.toFixed()} ms added`, ['In', 'Added ms', 'Without coverage'], rows)
  }
}
