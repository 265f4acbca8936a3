// What each provider adds to a run. A machine's speed drifts by more than that, so the contenders of a round start
// at the same moment, each in a copy of the project with one worker, and their CPU seconds are compared.
import { clearCaches, measure, median, printTable } from './measure.js'
import { workloads } from './workloads.js'

const ours = istanbul => ({ way: 'besideUpstream', coverage: { istanbul } })

const CONTENDERS = {
  'No coverage': { way: 'upstream' },
  'Upstream istanbul': { way: 'upstream' },
  'V8': { way: 'upstream', coverage: { provider: 'v8' } },
  'Default engine': ours({}),
  'oxc': ours({ engine: 'oxc' }),
  'Default engine with perTest': ours({ perTest: true }),
  'Default engine with sourceOnly: false': ours({ sourceOnly: false }),
}
const [NONE, UPSTREAM, V8, DEFAULT, OXC, PER_TEST, AS_COMPILED] = Object.keys(CONTENDERS)

/**
 * `peer` is what the overhead is compared with. It runs in every round, as do the default engine and those in `also`.
 * The others run in the first.
 */
export const PLANS = {
  zod: { peer: V8, rounds: 3, phases: ['cold', 'warm'], also: [PER_TEST] },
  barrel: { peer: V8, rounds: 3, phases: ['cold', 'warm'], also: [PER_TEST] },
  short: { peer: V8, rounds: 3, phases: ['cold', 'warm'], also: [PER_TEST] },
  generated: { peer: V8, rounds: 3, phases: ['cold', 'warm'] },
  loop: { peer: UPSTREAM, rounds: 5, phases: ['cold'] },
  // Upstream cannot count child processes, and would take hours on the tenfold.
  children: {
    peer: V8,
    rounds: 3,
    phases: ['cold'],
    without: [UPSTREAM, AS_COMPILED],
    verify: assertAllChildrenCounted,
  },
  generatedTenfold: {
    peer: V8,
    rounds: 1,
    phases: ['cold'],
    without: [UPSTREAM, V8, OXC, AS_COMPILED],
    env: { NODE_OPTIONS: '--max-old-space-size=2048' },
  },
}

export async function benchmarkOverhead(workload, { host, rounds = PLANS[workload].rounds }) {
  const { peer, phases, also = [], without = [], verify, env } = PLANS[workload]
  const everyone = [NONE, UPSTREAM, V8, DEFAULT, OXC, AS_COMPILED, ...also].filter(name => !without.includes(name))
  const regulars = everyone.filter(name => [NONE, peer, DEFAULT, ...also].includes(name))
  const projects = Object.fromEntries(everyone.map(name => [name, projectFor(workload, host, CONTENDERS[name])]))
  async function run(name) {
    const sample = await measure(projects[name], [`--coverage.enabled=${name !== NONE}`, '--maxWorkers=1'], env)
    if (name !== NONE) verify?.(projects[name], name)
    return sample
  }

  const results = { cold: [], warm: [] }
  for (let round = 0; round < rounds; round++) {
    Object.values(projects).forEach(clearCaches)
    for (const phase of phases) {
      const names = round === 0 && phase === 'cold' ? everyone : regulars
      const samples = await Promise.all(names.map(async name => [name, await run(name)]))
      results[phase].push(Object.fromEntries(samples))
    }
  }
  for (const project of Object.values(projects)) project.dispose()

  const rows = phases.flatMap(phase =>
    Object.keys(results[phase][0]).map(name => [`${name}, ${phase}`, ...cellsOf(name, results[phase], peer)]),
  )
  printTable(`${workload} on ${host}`, ['Provider', 'CPU s', `× ${peer}`, 'Peak MB'], rows)
  assertSameTotals([...results.cold, ...results.warm], [DEFAULT, OXC, PER_TEST])
  assertSameTotals(results.cold, [UPSTREAM, AS_COMPILED])
}

function projectFor(workload, host, { way, coverage }) {
  return workloads[workload]({ host, way, coverage: { reporter: ['text-summary', 'json', 'lcov'], ...coverage } })
}

/** CPU seconds, or those added, and the ratio to the peer's: for each round, so that the spread shows. */
function cellsOf(name, allRounds, peer) {
  const rounds = allRounds.filter(round => round[name])
  const added = (round, who) => round[who].cpu - round[NONE].cpu
  const seconds = rounds.map(round =>
    name === NONE ? round[name].cpu.toFixed(2) : `+${added(round, name).toFixed(2)}`,
  )
  const isCompared = name !== NONE && name !== peer && rounds[0][peer]
  const ratios = isCompared ? rounds.map(round => (added(round, name) / added(round, peer)).toFixed(2)) : []
  return [seconds.join(', '), ratios.join(', '), median(rounds.map(round => round[name].megabytes)).toFixed()]
}

function assertAllChildrenCounted(project, name) {
  // Each child calls the arrow on that line five times.
  const children = project.coverage()['src/cli.js'].lines[6] / 5
  if (children !== 200) throw new Error(`${name} counted ${children} children of 200`)
}

function assertSameTotals(rounds, names) {
  const samples = rounds.flatMap(round => names.flatMap(name => (round[name] ? [[name, round[name].totals]] : [])))
  if (samples.every(([, totals]) => totals.split(' ').length === 4 && totals === samples[0][1])) return
  console.error(`The totals differ:\n${samples.map(sample => sample.join(': ')).join('\n')}`)
  process.exitCode = 1
}
