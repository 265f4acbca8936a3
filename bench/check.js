// What `check` costs, and whether it gives the verdict of the run whose record it judges.
import { statSync } from 'node:fs'
import { globSync } from 'tinyglobby'
import { startRepository } from '../test/support/repository.js'
import { measureNode, median, printTable } from './measure.js'
import { workloads } from './workloads.js'

const coverage = {
  reporter: ['text-summary', 'lcovonly', 'markdown', 'record'],
  thresholds: { lines: 10 },
  istanbul: { patch: { base: 'main', thresholds: { lines: 0 } } },
}

/** Each is a workload, a source to edit, and the number of shards that write a record. */
const CASES = [
  ['zod', 'src/v4/core/errors.ts', 1],
  ['zod', 'src/v4/core/errors.ts', 10],
  ['generated', 'src/m0.ts', 1],
  ['generated', 'src/m0.ts', 4],
]

async function row(host, rounds, [workload, edited, shards]) {
  const project = workloads[workload]({ host, coverage })
  startRepository(project.root)
  project.write({ [edited]: `void 0\n${project.read(edited)}` })
  for (let shard = 1; shard <= shards; shard++) {
    const flags = shards > 1 ? [`--shard=${shard}/${shards}`, '--coverage.thresholds.lines=0'] : []
    await project.run([...flags, `--coverage.reportsDirectory=coverage-${shard}`])
  }
  const cli = `${project.install}/node_modules/vitest-istanbul/dist/cli.js`
  const runs = []
  for (let round = 0; round < rounds; round++) runs.push(await measureNode(project, [cli, 'check', 'coverage-*']))
  if (shards === 1 && project.read('coverage/checks.json') !== project.read('coverage-1/checks.json'))
    throw new Error(`The run and check give different verdicts on ${workload}.`)
  const records = globSync('coverage-*/record.jsonl', { cwd: project.root, absolute: true })
  const bytes = records.reduce((sum, path) => sum + statSync(path).size, 0)
  project.dispose()
  const middle = key => median(runs.map(run => run[key]))
  return [workload, shards, (bytes / 1e6).toFixed(1), middle('wall').toFixed(1), Math.round(middle('megabytes'))]
}

export async function benchmarkCheck({ host, rounds = 3 }) {
  const rows = []
  for (const one of CASES) rows.push(await row(host, rounds, one))
  printTable(`The check command on ${host}`, ['Workload', 'Records', 'Their MB', 'Wall s', 'Peak MB'], rows)
}
