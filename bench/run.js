// node bench/run.js [zod | generated | loop | generatedTenfold]... [--host v5] [--rounds 3] [--only a,b] [--cold-only]
import { cpus, totalmem } from 'node:os'
import { parseArgs } from 'node:util'
import { code } from '../test/support/project.js'
import { benchmarkExplorer } from './explorer.js'
import { benchModule, workloads } from './workloads.js'

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    'host': { type: 'string' },
    'rounds': { type: 'string', default: '3' },
    'only': { type: 'string' },
    'cold-only': { type: 'boolean' },
  },
})

const ours = istanbul => ({ way: 'besideUpstream', coverage: { istanbul } })
/** `warm` marks those that are also run a second time with the caches of the first. */
const CONTENDERS = {
  'none': { way: 'upstream', warm: true },
  'istanbul': { way: 'upstream' },
  'istanbul+oxc': {
    way: 'upstream',
    // Through a variable, or Vite would bundle it into the config, away from its native binary.
    imports: [
      `const path = ${JSON.stringify(benchModule('oxc-coverage-instrument/vitest.js'))}`,
      'const { createOxcInstrumenter } = await import(path)',
    ],
    coverage: { instrumenter: code('createOxcInstrumenter') },
    applies: (_, host) => host !== 'v3',
  },
  'v8': { way: 'upstream', coverage: { provider: 'v8' }, warm: true },
  'ours babel': { ...ours({ engine: 'babel' }), warm: true },
  'ours oxc': { ...ours({ engine: 'oxc' }), warm: true },
  'ours perTest': { ...ours({ perTest: true }), applies: (workload, host) => workload === 'zod' && host === 'v5' },
}
// The main process is by far the largest, and the only one that lasts.
const PEAK_PROBE =
  `process.on('exit', () => require('worker_threads').isMainThread && !process.send && console.log('PEAK', ` +
  'process.resourceUsage().maxRSS))'

const median = values =>
  values
    .toSorted((a, b) => a - b)
    .slice((values.length - 1) >> 1, (values.length >> 1) + 1)
    .reduce((sum, value, _, { length }) => sum + value / length, 0)

async function runOnce(project, name) {
  const start = performance.now()
  const vitest = `${project.install}/node_modules/vitest/vitest.mjs`
  const { exit, output } = await project.node([
    '-r',
    './peak.cjs',
    vitest,
    'run',
    '--reporter=dot',
    `--coverage.enabled=${name !== 'none'}`,
  ])
  const seconds = (performance.now() - start) / 1000
  if (exit !== 0) throw new Error(`${name} failed:\n${output}`)
  const totals = [...output.matchAll(/^(?:Statements|Branches|Functions|Lines) .*\( (\d+)\/(\d+) \)/gm)].map(
    ([, covered, total]) => [+covered, +total],
  )
  return { seconds, megabytes: Math.max(...output.match(/(?<=PEAK )\d+/g)) / 1024, totals }
}

function printTable(title, samples) {
  const seconds = name => samples[name] && median(samples[name].map(sample => sample.seconds))
  const overhead = name => seconds(name) - seconds('none')
  const ratio = (name, peer) =>
    name === 'none' || Number.isNaN(overhead(peer)) ? '' : (overhead(name) / overhead(peer)).toFixed(2)
  console.log(
    `\n${title}\n\n| Provider | Median s | Spread s | Overhead s | × istanbul | × v8 | Peak MB |\n| --- | --: | --: ` +
      '| --: | --: | --: | --: |',
  )
  for (const [name, runs] of Object.entries(samples)) {
    const times = runs.map(run => run.seconds)
    const spread = `${Math.min(...times).toFixed(1)}–${Math.max(...times).toFixed(1)}`
    const peak = median(runs.map(run => run.megabytes)).toFixed()
    const added = samples.none ? overhead(name).toFixed(2) : ''
    const cells = [name, seconds(name).toFixed(2), spread, added, ratio(name, 'istanbul'), ratio(name, 'v8'), peak]
    console.log(`| ${cells.join(' | ')} |`)
  }
}

function assertSameTotals(cold, warm) {
  const expected = cold.istanbul?.[0].totals
  for (const [name, runs] of expected ? [...Object.entries(cold), ...Object.entries(warm)] : []) {
    const differs = ({ totals }) =>
      totals.length !== 4 ||
      totals.some(([covered, total], kind) => total !== expected[kind][1] || covered !== expected[kind][0])
    const wrong = name.startsWith('ours') && runs.find(differs)
    if (!wrong) continue
    console.error(`${name} reported ${JSON.stringify(wrong.totals)}, and upstream ${JSON.stringify(expected)}`)
    process.exitCode = 1
  }
}

async function benchmark(workload, host) {
  const contenders = Object.entries(CONTENDERS)
    .filter(
      ([name, { applies }]) => (flags.only?.split(',').includes(name) ?? true) && (applies?.(workload, host) ?? true),
    )
    .map(([name, { way, imports, coverage, warm }]) => {
      const project = workloads[workload]({
        host,
        way,
        imports,
        coverage: { reporter: ['text-summary', 'json', 'lcov'], ...coverage },
      })
      project.write({ 'peak.cjs': PEAK_PROBE })
      return { name, project, isAlsoWarm: warm && host === 'v5' && workload !== 'loop' && !flags['cold-only'] }
    })
  const cold = {}
  const warm = {}
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const { name, project, isAlsoWarm } of contenders) {
      for (const leftover of ['node_modules/.vite', 'node_modules/.vitest-cache', 'node_modules/.cache', 'coverage'])
        project.remove(leftover)
      ;(cold[name] ??= []).push(await runOnce(project, name))
      project.remove('coverage')
      if (isAlsoWarm) (warm[name] ??= []).push(await runOnce(project, name))
    }
  }
  for (const { project } of contenders) project.dispose()
  printTable(`${workload} on ${host}, cold`, cold)
  if (Object.keys(warm).length) printTable(`${workload} on ${host}, warm`, warm)
  assertSameTotals(cold, warm)
}

console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${flags.rounds} rounds`)
const everything = [['zod', 'v5'], ['generated', 'v5'], ['loop', 'v5'], ['explorer'], ['zod', 'v4'], ['zod', 'v3']]
for (const [workload, host] of positionals.length ? positionals.map(name => [name, flags.host ?? 'v5']) : everything)
  await (workload === 'explorer' ? benchmarkExplorer() : benchmark(workload, host))
