// Runs all tests with every switch off, to learn which of them pass and which mutants each one reaches.
import { getOrCreate } from '../support/collections'
import { CRASH, type Failure, type JobResult, type SwitchedSource, type TestFile, type Unreachable } from './protocol'
import type { Runs } from './runs'

/** The factor by which timeouts are stretched when a failure is checked, in case the machine was only busy. */
export const PATIENCE = 3

const NEVER_STARTED: JobResult = { tests: [], failures: [CRASH], events: [], milliseconds: 0 }

export interface KnownFile extends TestFile, Pick<JobResult, 'tests' | 'failures' | 'milliseconds'> {
  index: number
  /** At least the number of loop rounds and switches that it ran. */
  steps: number
  /** The keys of the failures that come and go without any mutant. */
  unsteady: Set<string>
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
  sources: SwitchedSource[],
  onFileEnd: () => void,
): Promise<FirstRun> {
  async function run(indexes: number[], patience: number, onEnd?: () => void): Promise<Map<number, JobResult>> {
    const jobs = indexes.map(testFile => ({ testFile, patience }))
    const results = jobs.length ? await runs.run(jobs, progress => progress === 'ended' && onEnd?.()) : []
    return new Map(indexes.map((index, at) => [index, results[at] ?? NEVER_STARTED]))
  }
  const failing = (results: Map<number, JobResult>): number[] =>
    [...results].flatMap(([index, { failures }]) => (failures.length ? [index] : []))

  await runs.load(sources)
  await runs.ask('watchSubprocesses')
  const inNode = testFiles.flatMap(({ isInBrowser }, index) => (isInBrowser ? [] : [index]))
  const first = await run(inNode, 1, onFileEnd)
  const unreachable = await runs.ask('unreachable')
  const second = await run(failing(first), PATIENCE)
  // A test that fails twice may fail because of the switches, as when it compares a function's text.
  const suspects = failing(second)
  if (suspects.length) await runs.load([])
  const plain = await run(suspects, PATIENCE)
  if (suspects.length) await runs.load(sources)

  const found: FirstRun = { ...unreachable, files: [], reaches: new Map(), beforeSetup: new Set() }
  testFiles.forEach((testFile, index) => {
    const result = second.get(index) ?? first.get(index) ?? { ...NEVER_STARTED, failures: [] }
    const { tests, failures, milliseconds, events } = result
    const passedLater = without(first.get(index)?.failures ?? [], failures)
    const unsteady = new Set(passedLater.filter(({ kind }) => kind === 'test').map(({ key }) => key))
    const file: KnownFile = { ...testFile, index, tests, failures, milliseconds, unsteady, steps: 0 }
    if (testFile.isInBrowser) file.blindBecause = 'browser'
    else if (without(failures, plain.get(index)?.failures ?? []).length) file.blindBecause = 'switches'
    else if (tests.length && !events.length) file.blindBecause = 'runtime'
    found.files.push(file)
    addEvents(found, file, result)
  })
  return found
}

const without = (failures: Failure[], others: Failure[]): Failure[] =>
  failures.filter(({ key }) => !others.some(other => other.key === key))

function addEvents({ reaches, beforeSetup }: FirstRun, file: KnownFile, { events }: JobResult): void {
  for (const event of events) {
    if (event[0] === 'steps') file.steps = event[1]
    if (event[0] === 'early') beforeSetup.add(event[1])
    if (event[0] !== 'reached' && event[0] !== 'differs') continue
    const [type, mutant, test] = event
    const byFile = getOrCreate(reaches, mutant, () => new Map<KnownFile, Reach>())
    const reach = getOrCreate(byFile, file, () => ({ tests: new Set<string>(), differing: new Set<string>() }))
    reach.tests.add(test)
    if (type === 'differs') reach.differing.add(test)
  }
}
