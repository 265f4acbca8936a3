import { groupBy } from '../platform/support/collections'
import { relativePath } from '../platform/support/files'
import { describeTest, type TestRun } from '../record/model/test-catalog'
import type { BlindSpots } from './blind-spots'
import type { FirstRun, KnownFile } from './first-run'
import type { Kill, TrialOutcome } from './killers'
import type { Mutant } from './mutants/mutant'
import type { Runs } from './runs'
import { isNamesake, nearestFirst, type TestEdits } from './test-order'
import { Trials } from './trials'

export const STATUSES = ['survived', 'killed', 'not-run', 'out-of-reach', 'undecided', 'not-tried'] as const
export type Status = (typeof STATUSES)[number]

export interface MutantOutcome {
  mutant: Mutant
  status: Status
  /** Why a mutant is out of reach or undecided, or what failed if that was no test. */
  reason?: string
  /** The passing tests that run the mutant's code. */
  tests: TestRun[]
  killedBy?: TestRun
  /** It was killed by never ending. */
  isTimeout?: boolean
}

export interface Judging extends BlindSpots {
  root: string
  runs: Runs
  first: FirstRun
  edits: TestEdits
  onOutcome: (outcome: MutantOutcome) => void
}

/** Tries each mutant, except those in code whose removal no test notices. */
export async function judgeMutants(mutants: Mutant[], judging: Judging): Promise<void> {
  const { first, runs, edits, onOutcome } = judging
  const inside = groupBy(mutants, ({ within }) => within)

  function promiseOf(mutant: Mutant, file: KnownFile): number {
    const { differing } = first.reaches.get(mutant.id)!.get(file)!
    const isRelated = edits.hasFile(file.path) || isNamesake(file.path, mutant.file)
    const share = differing.size / Math.max(file.tests.length, 1)
    return ((isRelated ? 100 : 1) * share * Math.sqrt(differing.size)) / Math.max(file.milliseconds, 500)
  }
  function start(mutant: Mutant): void {
    const reaches = [...(first.reaches.get(mutant.id) ?? [])]
    // A whole file runs, since one test may leave a value for the next.
    const files = reaches.flatMap(([file, { differing }]) => (differing.size && canNotice(file) ? [file] : []))
    trials.add(mutant, files)
  }
  const trials = new Trials(runs, first.reaches, promiseOf, trial => {
    onOutcome(outcomeOf(trial, judging))
    if (!trial.kill) return
    const waiting = inside.get(trial.mutant)
    inside.delete(trial.mutant)
    waiting?.forEach(start)
  })
  inside.get(undefined)?.forEach(start)
  await trials.finish()
}

const hasPassingTest = ({ tests }: KnownFile): boolean => tests.some(({ hasPassed }) => hasPassed)

/** A file whose tests are all skipped still fails if a mutant throws at import. */
const canNotice = (file: KnownFile): boolean => hasPassingTest(file) || !file.failures.length

function outcomeOf({ mutant, kill, doubt, wasMissed }: TrialOutcome, judging: Judging): MutantOutcome {
  const { root, first, whyOutOfReach, whyUnknown } = judging
  const testIn = ({ path, project }: KnownFile, name: string | null): TestRun => ({
    file: relativePath(root, path),
    name,
    ...(project && { project }),
  })
  const reaches = [...(first.reaches.get(mutant.id) ?? [])]
  const passing = reaches.flatMap(([file, reach]) =>
    [...file.tests, { id: '-', name: null, hasPassed: hasPassingTest(file) }]
      .filter(({ id, hasPassed }) => hasPassed && reach.tests.has(id))
      .map(({ id, name }) => ({ file, name, differs: reach.differing.has(id) })),
  )
  // Nobody is shown the tests of a killed mutant, and sorting may parse their files.
  const tests = (kill ? passing : nearestFirst(passing, mutant.file, judging.edits)).map(one =>
    testIn(one.file, one.name),
  )
  const outcome = (status: Status, reason?: string): MutantOutcome => ({ mutant, status, reason, tests })
  const nameOf = ({ file, failure }: Kill): string => describeTest(testIn(file, failure.name))

  if (kill) {
    const { kind, name, isOfTest: isTest } = kill.failure
    const isTimeout = kind === 'timeout' || kind === 'endless' || kind === 'clock'
    return {
      ...outcome('killed', isTest ? undefined : name),
      killedBy: testIn(kill.file, isTest ? name : null),
      isTimeout,
    }
  }
  const elsewhere = whyOutOfReach(mutant)
  if (elsewhere) return outcome('out-of-reach', elsewhere)
  if (doubt)
    return outcome('undecided', `${nameOf(doubt)} is flaky, or fails on something that an earlier run left behind`)
  if (tests.length) return wasMissed ? outcome('undecided', 'the tests run it only at times') : outcome('survived')
  const isRunByFailing = reaches.some(([file]) => file.failures.length)
  const unknown = isRunByFailing ? 'only tests that already fail run it' : whyUnknown(mutant)
  return unknown ? outcome('undecided', unknown) : outcome('not-run')
}
