// Decides whether a failure kills a mutant, or comes from a test that is flaky or broken.
import { canBeFlaky, failureOfTest, identityOf, isSame, type Failure } from './failures'
import type { KnownFile } from './first-run'
import type { Mutant } from './mutants/mutant'
import type { JobResult } from './protocol'
import type { Hint } from './search'

/** How often in a row a test must fail with a mutant to kill it, and how often if that test is known to be flaky. */
const FAILURES_TO_KILL = { steady: 2, flaky: 8 }
/** A test that fails this often in a row without any mutant is broken, and kills nothing more. */
const FAILURES_TO_BE_BROKEN = 5
/** A trial gives up on a file that fails this often in ever other ways. */
const MAX_FAILING_RUNS = 30

export interface Kill {
  file: KnownFile
  failure: Failure
  /** One of its failures was in a kept worker. */
  isHinted?: boolean
}

export interface TrialOutcome {
  mutant: Mutant
  kill?: Kill
  /** A failure with the mutant, that may have another cause. */
  doubt?: Kill
  /** Test files ran with the mutant on, and none of them reached it. */
  wasMissed?: boolean
}

export interface Trial extends TrialOutcome {
  untried: Set<KnownFile>
  /** How many files have passed with it. */
  passes: number
  /** A failure counts once it has been repeated, and the file has then passed without this mutant. */
  suspect?: Kill & { inARow: number; failingRuns: number }
  wasSeen?: boolean
  /**
   * The files that a kept worker has tried. A file is `cleared` if it passed there and the mutant made the same
   * differences as in the first run, so that its fresh run can be shared.
   */
  searched: Map<KnownFile, 'cleared' | 'unclear'>
  /** A failure in a kept worker, which a fresh one has yet to confirm. */
  hint?: Hint & { file: KnownFile }
}

export class Killers {
  kills: (Kill & { trial: Trial })[] = []
  /** For each file and failure, how many runs without a mutant have had it in a row. */
  private readonly failuresInARow = new Map<KnownFile, Map<string, number>>()

  /** A trial is put back in `open` when its killer turns out to be flaky. */
  constructor(private readonly open: Set<Trial>) {}

  failsWithoutMutant(file: KnownFile): boolean {
    return !!this.failuresInARow.get(file)?.size
  }

  /** Takes in the result of a file that ran with a trial's mutant, or with none. */
  receive(
    file: KnownFile,
    trial: Trial | undefined,
    { failures, events }: Pick<JobResult, 'failures' | 'events'>,
  ): void {
    const added = failures.filter(({ key }) => !file.failures.some(known => known.key === key))
    if (!trial || !added.length) this.settleSuspects(file, added)
    if (!trial) return

    trial.wasSeen ||= events.some(([type]) => type === 'differs' || type === 'reached')
    const counted = added.filter(failure => !this.isBroken(file, failure))
    if (trial.hint?.file === file) this.weighHint(trial, counted)
    const earlier = trial.suspect?.file === file ? trial.suspect : undefined
    const again = earlier && counted.find(failure => isSame(failure, earlier.failure))
    if (earlier && !again) this.noteFlaky(file, earlier.failure)
    const failure = again ?? counted[0]
    const failingRuns = (earlier?.failingRuns ?? 0) + 1
    if (failure && failingRuns < MAX_FAILING_RUNS) {
      if (earlier || !trial.suspect)
        trial.suspect = again
          ? { ...earlier, failure, failingRuns, inARow: earlier.inARow + 1 }
          : { file, failure, failingRuns, inARow: 1 }
      return
    }
    if (earlier) trial.suspect = undefined
    if (added[0]) trial.doubt = { file, failure: added[0] }
    trial.untried.delete(file)
    trial.passes++
  }

  /** Takes back what rests on a kept worker, once it has seen these tests fail without any mutant. */
  distrustHints(file: KnownFile, { failed }: Hint): void {
    const isDoubtful = (kill: Kill | undefined): boolean =>
      kill?.file === file && !!kill.isHinted && failed.includes(kill.failure.name)
    for (const trial of this.open) if (isDoubtful(trial.suspect)) trial.suspect = undefined
    this.reopen(isDoubtful)
  }

  /** A hint counts as the first failure if the fresh run has the same one. A test that passes there may be flaky. */
  private weighHint(trial: Trial, failures: Failure[]): void {
    const { file, failed, isEndless } = trial.hint!
    trial.hint = undefined
    const failure = failures.find(({ kind, name }) =>
      kind === 'endless' ? isEndless : kind === 'test' && failed.includes(name),
    )
    if (failure) trial.suspect = { file, failure, inARow: 1, failingRuns: 1, isHinted: true }
    for (const name of failures.length ? [] : failed) this.noteFlaky(file, failureOfTest(name))
  }

  /** Judges the repeated failures in a file by a run that did not have their mutants. */
  private settleSuspects(file: KnownFile, failures: Failure[]): void {
    const before = this.failuresInARow.get(file)
    this.failuresInARow.set(
      file,
      new Map(failures.map(failure => [identityOf(failure), (before?.get(identityOf(failure)) ?? 0) + 1])),
    )
    for (const failure of failures) this.noteFlaky(file, failure)
    for (const trial of this.open) {
      const { suspect } = trial
      if (suspect?.file !== file || !isRepeated(suspect)) continue
      const failsAnyway = failures.some(failure => isSame(failure, suspect.failure))
      // Once the test is known to be broken, the trial runs the file again, and looks for another failure.
      if (!failsAnyway || this.isBroken(file, suspect.failure)) trial.suspect = undefined
      if (!failsAnyway) this.kills.push({ ...(trial.kill = suspect), trial })
    }
  }

  private isBroken(file: KnownFile, failure: Failure): boolean {
    return (this.failuresInARow.get(file)?.get(identityOf(failure)) ?? 0) >= FAILURES_TO_BE_BROKEN
  }

  /** The kills that a flaky test has made may have been chance, so their trials go on. */
  private noteFlaky(file: KnownFile, failure: Failure): void {
    if (!canBeFlaky(failure) || file.flaky.has(failure.key)) return
    file.flaky.add(failure.key)
    this.reopen(kill => kill.file === file && kill.failure.key === failure.key)
  }

  private reopen(isDoubtful: (kill: Kill) => boolean): void {
    const doubtful = this.kills.filter(isDoubtful)
    this.kills = this.kills.filter(kill => !doubtful.includes(kill))
    for (const { trial } of doubtful) this.open.add(Object.assign(trial, { kill: undefined }))
  }
}

export const isRepeated = ({ file, failure, inARow }: NonNullable<Trial['suspect']>): boolean =>
  inARow >= FAILURES_TO_KILL[file.flaky.has(failure.key) ? 'flaky' : 'steady']
