// Decides which test file runs with which mutant next, and when a mutant's trial is over. Test files run in rounds,
// each with a mutant of its own.
import { availableParallelism } from 'node:os'
import { createDebug } from 'obug'
import { UserError } from '../platform/support/errors'
import { PATIENCE, type KnownFile } from './first-run'
import { isRepeated, Killers, type Trial, type TrialOutcome } from './killers'
import type { Mutant } from './mutants/mutant'
import type { FileJob } from './protocol'
import type { Runs } from './runs'

const debug = createDebug('vitest:mutate')

/** A longer round would keep all cores busier, but findings would come later. */
const JOBS_A_ROUND = 4 * availableParallelism()
const NEARBY_LINES = 15
/** A run is taken to be endless after `base + factor × its steps in the first run`. A repeat gets far more. */
const STEP_LIMITS = { first: { base: 1e6, factor: 10 }, repeat: { base: 2e7, factor: 100 } }
/** The clock allows a file's timeout, this many times its first duration, and some seconds, all times the patience. */
const CLOCK = { factor: 5, margin: 5000 }

/** A job without a trial runs a file with no mutant. */
interface Planned {
  file: KnownFile
  trial?: Trial
}

export class Trials {
  private readonly open = new Set<Trial>()
  private readonly killers = new Killers(this.open)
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
      const jobs = round.map(planned => toJob(planned, this.killers.failsWithoutMutant(planned.file)))
      const limit = Math.max(...round.map(({ file }, at) => clockFor(file) * jobs[at]!.patience))
      const results = await this.runs.runWithClock(jobs, limit)
      if (!results.some(Boolean)) throw new UserError(`Vitest did not start ${round[0]!.file.path}.`)
      results.forEach((result, at) => {
        const { file, trial } = round[at]!
        debug('%s %j: %s', file.path, jobs[at], result?.failures[0]?.name ?? (result ? 'passed' : 'no result'))
        this.besideCrash.delete(file)
        if (round.length > 1 && result?.failures.some(({ kind }) => kind === 'crash')) this.besideCrash.add(file)
        else if (result) this.killers.receive(file, trial, result)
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
    const nearby = this.killers.kills.filter(kill => areNeighbours(kill.trial.mutant, mutant))
    const rated = Array.from(untried, file => ({
      file,
      kills: nearby.filter(kill => kill.file === file).length,
      promise: this.promiseOf(mutant, file),
    }))
    return rated.sort((a, b) => b.kills - a.kills || b.promise - a.promise).map(({ file }) => file)
  }

  private closeIfOver(trial: Trial): void {
    if (!trial.kill && trial.untried.size) return
    this.open.delete(trial)
    this.onOutcome({ ...trial, wasMissed: !trial.wasSeen })
  }
}

const areNeighbours = (a: Mutant, b: Mutant): boolean => a.file === b.file && Math.abs(a.line - b.line) <= NEARBY_LINES

function toJob({ file, trial }: Planned, failsWithoutMutant: boolean): FileJob {
  if (!trial) return { testFile: file.index, patience: PATIENCE }
  const { base, factor } = trial.suspect ? STEP_LIMITS.repeat : STEP_LIMITS.first
  return {
    testFile: file.index,
    mutant: trial.mutant.id,
    maxSteps: base + factor * file.steps,
    patience: trial.suspect ? PATIENCE : 1,
    // The first failure must be one that counts.
    stopsAtFailure: !trial.suspect && !file.failures.length && !failsWithoutMutant,
  }
}

const clockFor = ({ timeout, milliseconds }: KnownFile): number =>
  (timeout < 2 ** 28 ? timeout : 0) + CLOCK.factor * milliseconds + CLOCK.margin
