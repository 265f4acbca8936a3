// Edits zod again and again, and checks each incremental run against a full one: failures, exit code and every count.
import { isDeepStrictEqual } from 'node:util'
import { incrementally, recorded, runBothWays } from '../test/support/incremental.js'
import { shuffled } from '../test/support/seeded.js'
import { functionsOf, withEntry, withOtherString } from './function-edits.js'
import { withRepeatableTests, workloads } from './workloads.js'

const EACH = Number(process.env.EDITS ?? 20)
const SEED = 2

const project = withRepeatableTests(workloads.zod(incrementally()))
await recorded(project)
const functions = shuffled(functionsOf(project), SEED)
const [entered, unentered] = [true, false].map(wanted => functions.filter(({ isEntered }) => isEntered === wanted))
const sources = new Map(functions.map(({ file }) => [file, project.read(file)]))

const throwing = (source, at) => withEntry(source, at, `JSON.parse('broken')`)
const BREAKING = [
  ['a throw', entered, throwing],
  ['another string', entered, (source, at) => withOtherString(source, at) ?? throwing(source, at)],
]
const HARMLESS = [
  ['a new branch', entered, (source, at) => withEntry(source, at, 'Number(0) && Number(1)')],
  ['a throw where no test goes', unentered, throwing],
  ['lines that move all others', entered, source => `// A note.\n\ntype Unused = 1\n${source}`],
  ['a new statement', entered, (source, at) => withEntry(source, at, 'Number(0)')],
]

function filesThatDiffer({ coverage }, expected) {
  return Object.keys({ ...coverage, ...expected.coverage }).filter(
    path => !isDeepStrictEqual(coverage[path], expected.coverage[path]),
  )
}

const counts = { broke: 0, passed: 0, missedFailures: 0, otherDifferences: 0 }
// An edit is undone as the next is made, so each run also has a repair to notice.
for (let step = 0; counts.broke < EACH || counts.passed < EACH; step++) {
  const kinds = counts.broke <= counts.passed && counts.broke < EACH ? BREAKING : HARMLESS
  const [name, candidates, change] = kinds[(step >> 1) % kinds.length]
  const at = candidates[step]
  project.write({ [at.file]: change(sources.get(at.file), at) })
  const { results, expected, ran } = await runBothWays(project)
  project.write({ [at.file]: sources.get(at.file) })

  const isMissed = results.exit !== expected.exit || !isDeepStrictEqual(results.failed, expected.failed)
  const differing = filesThatDiffer(results, expected)
  counts[expected.exit ? 'broke' : 'passed']++
  counts.missedFailures += Number(isMissed)
  counts.otherDifferences += Number(differing.length > 0)
  const faults = [isMissed ? 'OTHER FAILURES' : [], differing.map(path => `OTHER COUNTS in ${path}`)].flat()
  console.log(
    [`${at.file}:${at.line}`, name, `${ran.length} ran`, `${expected.failed.length} failed`, ...faults].join(', '),
  )
}
console.log(counts)
project.dispose()
process.exitCode = counts.missedFailures + counts.otherDifferences ? 1 : 0
