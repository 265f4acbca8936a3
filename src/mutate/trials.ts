// Decides which test file runs with which mutant next, and when a mutant's trial is over. Test files run in rounds,
// each with a mutant of its own.
import { availableParallelism } from 'node:os'
import { createDebug } from 'obug'
import { UserError } from '../support/errors'
import { canBeFlaky, identityOf, isSame, type Failure } from './failures'
import { PATIENCE, type KnownFile } from './first-run'
import type { Mutant } from './mutants/mutant'
import type { FileJob, JobResult } from './protocol'
import type { Runs } from './runs'

const debug = createDebug('vitest:mutate')

/** A longer round would keep all cores busier, but findings would come later. */
const JOBS_A_ROUND = 4 * availableParallelism()
const NEARBY_LINES = 15
/** How often in a row a test must fail with a mutant to kill it, and how often if that test is known to be flaky. */
const FAILURES_TO_KILL = { steady: 2, flaky: 8 }
/** A test that fails this often in a row without any mutant is broken, and kills nothing more. */
const FAILURES_TO_BE_BROKEN = 5
/** A trial gives up on a file that fails this often in ever other ways. */
const MAX_FAILING_RUNS = 30
/** A run is taken to be endless after `base + factor × its steps in the first run`. A repeat gets far more. */
const STEP_LIMITS = { first: { base: 1e6, factor: 10 }, repeat: { base: 2e7, factor: 100 } }
/** The clock allows a file's timeout, this many times its first duration, and some seconds, all times the patience. */
const CLOCK = { factor: 5, margin: 5000 }

export interface Kill {
  file: KnownFile
  failure: Failure
}

export interface TrialOutcome {
  mutant: Mutant
  kill?: Kill
  /** A failure with the mutant, that may have another cause. */
  doubt?: Kill
  /** Test files ran with the mutant on, and none of them reached it. */
  wasMissed?: boolean
}

interface Trial extends TrialOutcome {
  untried: Set<KnownFile>
  /** How many files have passed with it. */
  passes: number
  /** A failure counts once it has been repeated, and the file has then passed without this mutant. */
  suspect?: Kill & { inARow: number; failingRuns: number }
  wasSeen?: boolean
}

/** A job without a trial runs a file with no mutant. */
interface Planned {
  file: KnownFile
  trial?: Trial
}

export class Trials {
  private readonly open = new Set<Trial>()
  private kills: (Kill & { trial: Trial })[] = []
  /** For each file and failure, how many runs without a mutant have had it in a row. */
  private readonly failuresInARow = new Map<KnownFile, Map<string, number>>()
  /** These files ran when a worker crashed. Each runs alone next, to show whether it was the cause. */
  private readonly besideCrash = new Set<KnownFile>()

  constructor(
    private readonly runs: Runs,
    /** Higher for a file that is more likely to notice a mutant soon. */
    private readonly promiseOf: (mutant: Mutant, file: KnownFile) => number,
    /** Is called again for a killed mutant if its killer turns out to be flaky. */
    private readonly onOutcome: (outcome: TrialOutcome) => void,
  ) {}

  /** `files` are those in which the mutant makes a difference. It may be called from `onOutcome`. */
  add(mutant: Mutant, files: KnownFile[]): void {
    if (files.length) this.open.add({ mutant, untried: new Set(files), passes: 0 })
    else this.onOutcome({ mutant })
  }

  async finish(): Promise<void> {
    while (this.open.size) {
      const round = this.plan()
      const jobs = round.map(planned => toJob(planned, this.failuresInARow.get(planned.file)?.size))
      const limit = Math.max(...round.map(({ file }, at) => clockFor(file) * jobs[at]!.patience))
      const results = await this.runs.runWithClock(jobs, limit)
      if (!results.some(Boolean)) throw new UserError(`Vitest did not start ${round[0]!.file.path}.`)
      results.forEach((result, at) => {
        const { file } = round[at]!
        debug('%s %j: %s', file.path, jobs[at], result?.failures[0]?.name ?? (result ? 'passed' : 'no result'))
        this.besideCrash.delete(file)
        if (round.length > 1 && result?.failures.some(({ kind }) => kind === 'crash')) this.besideCrash.add(file)
        else if (result) this.receive(round[at]!, result)
      })
      for (const trial of [...this.open]) this.closeIfOver(trial)
    }
  }

  private plan(): Planned[] {
    const byFile = new Map<KnownFile, Planned>()
    const take = (file: KnownFile, trial?: Trial): void => {
      if (!byFile.has(file) && byFile.size < JOBS_A_ROUND) byFile.set(file, { file, trial })
    }
    for (const trial of this.open) {
      if (byFile.size === JOBS_A_ROUND) break
      // Most kills come from the first files, so more run at once only as the mutant looks like a survivor.
      const width = Math.max(1, trial.passes >> 1)
      if (!trial.suspect) for (const file of this.ranked(trial).slice(0, width)) take(file, trial)
      else if (!isRepeated(trial.suspect)) take(trial.suspect.file, trial)
    }
    // Runs without a mutant come last, so that one serves many suspects.
    for (const { suspect } of this.open) if (suspect && isRepeated(suspect)) take(suspect.file)
    const round = [...byFile.values()]
    const alone = round.find(({ file }) => this.besideCrash.has(file))
    return alone ? [alone] : round
  }

  /** A file that has noticed a nearby mutant comes first. */
  private ranked({ mutant, untried }: Trial): KnownFile[] {
    const nearby = this.kills.filter(kill => areNeighbours(kill.trial.mutant, mutant))
    const rated = Array.from(untried, file => ({
      file,
      kills: nearby.filter(kill => kill.file === file).length,
      promise: this.promiseOf(mutant, file),
    }))
    return rated.sort((a, b) => b.kills - a.kills || b.promise - a.promise).map(({ file }) => file)
  }

  private receive({ file, trial }: Planned, { failures, events }: JobResult): void {
    const added = failures.filter(({ key }) => !file.failures.some(known => known.key === key))
    if (!trial || !added.length) this.settleSuspects(file, added)
    if (!trial) return

    trial.wasSeen ||= events.some(([type]) => type === 'differs' || type === 'reached')
    const earlier = trial.suspect?.file === file ? trial.suspect : undefined
    const counted = added.filter(failure => !this.isBroken(file, failure))
    const again = earlier && counted.find(failure => isSame(failure, earlier.failure))
    if (earlier && !again) this.noteFlaky(file, earlier.failure)
    const failure = again ?? counted[0]
    const failingRuns = (earlier?.failingRuns ?? 0) + 1
    if (failure && failingRuns < MAX_FAILING_RUNS) {
      if (earlier || !trial.suspect)
        trial.suspect = { file, failure, failingRuns, inARow: again ? earlier.inARow + 1 : 1 }
      return
    }
    if (earlier) trial.suspect = undefined
    if (added[0]) trial.doubt = { file, failure: added[0] }
    trial.untried.delete(file)
    trial.passes++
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
    const doubtful = this.kills.filter(kill => kill.file === file && kill.failure.key === failure.key)
    this.kills = this.kills.filter(kill => !doubtful.includes(kill))
    for (const { trial } of doubtful) this.open.add(Object.assign(trial, { kill: undefined }))
  }

  private closeIfOver(trial: Trial): void {
    if (!trial.kill && trial.untried.size) return
    this.open.delete(trial)
    this.onOutcome({ ...trial, wasMissed: !trial.wasSeen })
  }
}

const isRepeated = ({ file, failure, inARow }: NonNullable<Trial['suspect']>): boolean =>
  inARow >= FAILURES_TO_KILL[file.flaky.has(failure.key) ? 'flaky' : 'steady']

const areNeighbours = (a: Mutant, b: Mutant): boolean => a.file === b.file && Math.abs(a.line - b.line) <= NEARBY_LINES

function toJob({ file, trial }: Planned, failuresWithoutMutant = 0): FileJob {
  if (!trial) return { testFile: file.index, patience: PATIENCE }
  const { base, factor } = trial.suspect ? STEP_LIMITS.repeat : STEP_LIMITS.first
  return {
    testFile: file.index,
    mutant: trial.mutant.id,
    maxSteps: base + factor * file.steps,
    patience: trial.suspect ? PATIENCE : 1,
    // The first failure must be one that counts.
    stopsAtFailure: !trial.suspect && !file.failures.length && !failuresWithoutMutant,
  }
}

const clockFor = ({ timeout, milliseconds }: KnownFile): number =>
  (timeout < 2 ** 28 ? timeout : 0) + CLOCK.factor * milliseconds + CLOCK.margin
