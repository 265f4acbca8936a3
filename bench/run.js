// node bench/run.js [workload]... [--host v3 | v4 | v5] [--rounds n]
import { cpus, totalmem } from 'node:os'
import { parseArgs } from 'node:util'
import { benchmarkApp } from './app.js'
import { benchmarkBaseline } from './baseline.js'
import { benchmarkCheck } from './check.js'
import { benchmarkExplorer } from './explorer.js'
import { benchmarkIncremental } from './incremental.js'
import { benchmarkMutate } from './mutate.js'
import { benchmarkOverhead, PLANS } from './overhead.js'
import { benchmarkServer } from './server.js'
import { benchmarkWorkspace } from './workspace.js'

const OTHERS = {
  app: benchmarkApp,
  baseline: benchmarkBaseline,
  check: benchmarkCheck,
  explorer: benchmarkExplorer,
  incremental: benchmarkIncremental,
  mutate: benchmarkMutate,
  server: benchmarkServer,
  workspace: benchmarkWorkspace,
}
const DEFAULTS = ['zod', 'barrel', 'short', 'generated', 'loop', 'baseline', 'app', 'explorer']

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { host: { type: 'string', default: 'v5' }, rounds: { type: 'string' } },
})
const known = Object.keys({ ...PLANS, ...OTHERS })
const unknown = positionals.find(name => !known.includes(name))
if (unknown) throw new Error(`There is no workload ${unknown}. Choose from ${known.join(', ')}.`)

console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`)
const options = { host: values.host, rounds: values.rounds && Number(values.rounds) }
for (const name of positionals.length ? positionals : DEFAULTS)
  await (OTHERS[name] ? OTHERS[name](options) : benchmarkOverhead(name, options))
console.log(`\nThis took ${(performance.now() / 60_000).toFixed(1)} minutes.`)
