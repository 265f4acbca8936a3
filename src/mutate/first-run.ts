// Runs the test files that can matter with every switch off, to learn which of them pass
// and which mutants each one reaches.
import { getOrCreate, groupBy } from '../platform/support/collections'
import { canBeFlaky, CRASH, isSame, type Failure } from './failures'
import type { JobResult, SwitchedSource, TestFile, Unreachable } from './protocol'
import type { Runs } from './runs'

/** The factor by which timeouts are stretched when a failure is checked, in case the machine was only busy. */
export const PATIENCE = 3

/** The switches are blamed for a failure only if it comes in this many runs with them, since it may be flaky. */
const RUNS_TO_BLAME_SWITCHES = 8

const NEVER_STARTED: JobResult = { tests: [], failures: [CRASH], events: [], milliseconds: 0 }

export interface KnownFile extends TestFile, Pick<JobResult, 'tests' | 'failures' | 'milliseconds' | 'inTests'> {
  index: number
  /** At least the number of loop rounds and switches that it ran. */
  steps: number
  /** The keys of the failures that were seen to come and go by themselves. */
  flaky: Set<string>
  /** Why its tests cannot show anything about a mutant, if they cannot. */
  blindBecause?: 'browser' | 'runtime' | 'switches'
}

/** The tests of one file that reached a mutant, by id. `-` stands for code outside any test. */
export interface Reach {
  tests: Set<string>
  /** Those in which the mutant would have made a difference. */
  differing: Set<string>
}

export interface FirstRun extends Unreachable {
  files: KnownFile[]
  /** By the id of a mutant, the test files that reached it. */
  reaches: Map<number, Map<KnownFile, Reach>>
  /** The ids of the mutants that a worker reached before its set-up files. */
  beforeSetup: Set<number>
}

export async function firstRun(
  runs: Runs,
  testFiles: TestFile[],
  /** The indexes of those to run. */
  chosen: number[],
  /** They are loaded already. */
  sources: SwitchedSource[],
  onFileEnd: () => void,
): Promise<FirstRun> {
  /** For each test file, the results of its runs with switches. */
  const results = testFiles.map((): JobResult[] => [])
  const lastingFailures = (index: number): Failure[] =>
    results[index]![0]?.failures.filter(failure =>
      results[index]!.every(({ failures }) => failures.some(each => isSame(each, failure))),
    ) ?? []
  async function run(indexes: number[], patience: number, onEnd?: () => void): Promise<Map<number, JobResult>> {
    const jobs = indexes.map(testFile => ({ testFile, patience }))
    const ended = jobs.length ? await runs.run(jobs, progress => progress === 'ended' && onEnd?.()) : []
    return new Map(indexes.map((index, at) => [index, ended[at] ?? NEVER_STARTED]))
  }
  async function runWithSwitches(...args: Parameters<typeof run>): Promise<void> {
    for (const [index, result] of await run(...args)) results[index]!.push(result)
  }
  const failing = (): number[] => chosen.filter(index => lastingFailures(index).length)

  await runs.ask('watchSubprocesses')
  await runWithSwitches(chosen, 1, onFileEnd)
  const unreachable = await runs.ask('unreachable')
  await runWithSwitches(failing(), PATIENCE)
  // A test that fails twice may fail because of the switches, as when it compares a function's text.
  const suspects = failing()
  if (suspects.length) await runs.load([])
  const plain = await run(suspects, PATIENCE)
  if (suspects.length) await runs.load(sources)
  const isDisturbed = (index: number): boolean =>
    without(lastingFailures(index), plain.get(index)?.failures ?? []).length > 0
  for (let count = 2; count < RUNS_TO_BLAME_SWITCHES; count++)
    await runWithSwitches(suspects.filter(isDisturbed), PATIENCE)

  const found: FirstRun = { ...unreachable, files: [], reaches: new Map(), beforeSetup: new Set() }
  testFiles.forEach((testFile, index) => {
    const { tests, failures: seen, events, ...times } = joined(results[index]!)
    const failures = lastingFailures(index)
    const flaky = new Set(
      without(seen, failures)
        .filter(canBeFlaky)
        .map(({ key }) => key),
    )
    const file: KnownFile = { ...testFile, index, tests, failures, ...times, flaky, steps: 0 }
    if (testFile.isInBrowser) file.blindBecause = 'browser'
    else if (isDisturbed(index)) file.blindBecause = 'switches'
    else if (tests.length && !events.length) file.blindBecause = 'runtime'
    found.files.push(file)
    addEvents(found, file, events)
  })
  return found
}

/** All that some runs of one file showed. A test has passed if it did in any of them. */
function joined(results: JobResult[]): JobResult {
  const tests = groupBy(
    results.flatMap(result => result.tests),
    ({ id }) => id,
  )
  return {
    tests: Array.from(tests.values(), runs => runs.find(({ hasPassed }) => hasPassed) ?? runs[0]!),
    failures: results.flatMap(({ failures }) => failures),
    events: results.flatMap(({ events }) => events),
    milliseconds: Math.max(0, ...results.map(({ milliseconds }) => milliseconds)),
    inTests: Math.max(0, ...results.map(({ inTests = 0 }) => inTests)),
  }
}

const without = (failures: Failure[], others: Failure[]): Failure[] =>
  failures.filter(failure => !others.some(other => isSame(other, failure)))

function addEvents({ reaches, beforeSetup }: FirstRun, file: KnownFile, events: JobResult['events']): void {
  for (const event of events) {
    if (event[0] === 'steps') file.steps = Math.max(file.steps, event[1])
    if (event[0] === 'early') beforeSetup.add(event[1])
    if (event[0] !== 'reached' && event[0] !== 'differs') continue
    const [type, mutant, test] = event
    const byFile = getOrCreate(reaches, mutant, () => new Map<KnownFile, Reach>())
    const reach = getOrCreate(byFile, file, () => ({ tests: new Set<string>(), differing: new Set<string>() }))
    reach.tests.add(test)
    if (type === 'differs') reach.differing.add(test)
  }
}
