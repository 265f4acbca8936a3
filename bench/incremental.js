// Incremental runs on zod: what recording adds, and what a run takes once there are records.
import { startRepository } from '../test/support/repository.js'
import { shuffled } from '../test/support/seeded.js'
import { functionsOf, withEntry } from './function-edits.js'
import { measure, median, printTable } from './measure.js'
import { workloads } from './workloads.js'

const EDITS = 21
const SEED = 1
const RECORDS = 'node_modules/.cache/vitest-istanbul-incremental'

const ranIn = ({ output }) => Number(/(\d+) test files? ran/.exec(output)[1])

export async function benchmarkIncremental({ host, rounds = 2 }) {
  const zod = istanbul => workloads.zod({ host, coverage: { reporter: ['text-summary', 'json', 'lcov'], istanbul } })
  const [plain, project] = [zod({}), zod({ incremental: true })]
  startRepository(project.root)

  const recording = []
  for (let round = 0; round <= rounds; round++) {
    project.remove(RECORDS)
    const [off, on] = await Promise.all([plain, project].map(one => measure(one, ['--coverage', '--maxWorkers=1'])))
    if (on.totals !== off.totals) throw new Error(`The totals differ: ${on.totals} and ${off.totals}`)
    recording.push(`${(100 * (on.cpu / off.cpu - 1)).toFixed(1)}%`)
  }
  console.log(
    '\nRecording adds to the CPU seconds of a run with coverage: ' +
      `cold ${recording[0]}, warm ${recording.slice(1).join(', ')}`,
  )

  // These are far enough apart for wall times in turn. The baseline is taken before and after them.
  await measure(plain, [])
  const baseline = [await measure(plain, [])]
  const unchanged = []
  for (let round = 0; round < 3; round++) unchanged.push(await measure(project, ['--coverage']))
  const edited = await runsAfterEdits(project)
  baseline.push(await measure(plain, []))

  const whole = median(baseline.map(({ wall }) => wall))
  function row(name, runs, ran) {
    const times = runs.map(({ wall }) => wall)
    const spread = `${Math.min(...times).toFixed(1)} to ${Math.max(...times).toFixed(1)}`
    return [name, ran ?? median(runs.map(ranIn)), median(times).toFixed(1), spread, (median(times) / whole).toFixed(2)]
  }
  printTable(
    `incremental on ${host}`,
    ['Run', 'Test files, median', 'Wall s, median', 'Spread', '× no coverage'],
    [
      row('No coverage, warm', baseline, 'all'),
      row('Nothing changed', unchanged),
      row(`One function edited, ${EDITS} times`, edited),
    ],
  )
  for (const one of [plain, project]) one.dispose()
}

async function runsAfterEdits(project) {
  const chosen = shuffled(
    functionsOf(project).filter(({ isEntered }) => isEntered),
    SEED,
  ).slice(0, EDITS)
  const runs = []
  // Each edit stays. From the end of a file backwards, none moves the place of a later one.
  for (const edit of chosen.sort((a, b) => b.body.start - a.body.start)) {
    project.write({ [edit.file]: withEntry(project.read(edit.file), edit, 'Number(0)') })
    runs.push(await measure(project, ['--coverage']))
  }
  return runs
}
