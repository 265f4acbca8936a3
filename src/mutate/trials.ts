// Decides which test file runs with which mutants next, and when a mutant's trial is over. A kept worker searches for
// a file that fails, and a fresh one confirms each kill and each survivor.
import { availableParallelism } from 'node:os'
import { createDebug } from 'obug'
import { UserError } from '../platform/support/errors'
import type { FirstRun, KnownFile, Reach } from './first-run'
import { clockFor, jobFor } from './jobs'
import { isRepeated, Killers, type Trial, type TrialOutcome } from './killers'
import type { Mutant } from './mutants/mutant'
import type { FileJob, JobResult } from './protocol'
import type { Runs } from './runs'
import { differsAsBefore, Search } from './search'

const debug = createDebug('vitest:mutate')

/** A longer round would keep all cores busier, but findings would come later. */
const JOBS_A_ROUND = 4 * availableParallelism()
const PASSES_A_SEARCH = 300
const NEARBY_LINES = 15

/** The trials whose mutants are on as each file runs in a fresh worker. */
type Round = Map<KnownFile, Trial[]>

export class Trials {
  private readonly open = new Set<Trial>()
  private readonly killers = new Killers(this.open)
  private readonly search: Search
  /** These files ran when a worker crashed. Each runs alone next, to show whether it was the cause. */
  private readonly besideCrash = new Set<KnownFile>()

  constructor(
    private readonly runs: Runs,
    private readonly reaches: FirstRun['reaches'],
    /** Higher for a file that is more likely to notice a mutant soon. */
    private readonly promiseOf: (mutant: Mutant, file: KnownFile) => number,
    /** Is called again for a killed mutant if its killer turns out to be flaky. */
    private readonly onOutcome: (outcome: TrialOutcome) => void,
  ) {
    this.search = new Search(runs)
  }

  /** `files` are those in which the mutant makes a difference. It may be called from `onOutcome`. */
  add(mutant: Mutant, files: KnownFile[]): void {
    if (files.length) this.open.add({ mutant, untried: new Set(files), searched: new Map(), passes: 0 })
    else this.onOutcome({ mutant })
  }

  async finish(): Promise<void> {
    while (this.open.size) {
      const forKills = this.planKills()
      // Survivors come last, so that as many as possible share each run.
      if (forKills.size) await this.runFresh(forKills)
      else if (!(await this.runSearch())) await this.runFresh(this.planSurvivors())
      for (const trial of [...this.open]) this.closeIfOver(trial)
    }
  }

  /** The runs that follow up a failure, and the trials that no kept worker can make. */
  private planKills(): Round {
    const round: Round = new Map()
    const take = (file: KnownFile, ...trials: Trial[]): void => {
      if (!round.has(file) && round.size < JOBS_A_ROUND) round.set(file, trials)
    }
    for (const trial of this.open) {
      const { suspect, hint, passes } = trial
      if (round.size === JOBS_A_ROUND) break
      if (suspect ?? hint) {
        if (!suspect || !isRepeated(suspect)) take((suspect ?? hint)!.file, trial)
        continue
      }
      // Most kills come from the first files, so more run at once only as the mutant looks like a survivor.
      const next = this.unsearched(trial).slice(0, Math.max(1, passes >> 1))
      if (next[0] && !this.canSearch(trial, next[0])) for (const file of next) take(file, trial)
    }
    // Runs without a mutant come last, so that one serves many suspects.
    for (const file of this.awaitingControl()) if (!this.canControl(file)) take(file)
    return round
  }

  /** Returns false if there is nothing to search. */
  private async runSearch(): Promise<boolean> {
    const passes = [...this.open]
      .filter(({ suspect }) => !suspect)
      .flatMap(trial => {
        const files = this.unsearched(trial).filter(file => this.canSearch(trial, file))
        return files.slice(0, 2 * trial.searched.size + 1).map(file => ({ trial, file, mutant: trial.mutant.id }))
      })
      .slice(0, PASSES_A_SEARCH)
    const awaiting = this.awaitingControl()
    if (!passes.length && !awaiting.size) return false

    const { ofPasses, controls } = await this.search.run(passes, awaiting)
    for (const [file, hint] of controls) {
      if (hint) this.killers.distrustHints(file, hint)
      else this.killers.receive(file, undefined, { failures: [], events: [] })
    }
    passes.forEach(({ trial, file, mutant }, index) => {
      const finding = ofPasses[index]
      if (!finding) return
      const isCleared =
        finding !== 'unclear' &&
        'passedWith' in finding &&
        differsAsBefore(mutant, this.reachOf(trial, file), finding.passedWith)
      trial.searched.set(file, isCleared ? 'cleared' : 'unclear')
      if (finding !== 'unclear' && 'failed' in finding) trial.hint ??= { ...finding, file }
    })
    return true
  }

  private planSurvivors(): Round {
    const round: Round = new Map()
    for (const trial of this.open) {
      for (const file of this.ranked(trial)) {
        const others = round.get(file)
        if (!others && round.size < JOBS_A_ROUND) round.set(file, [trial])
        else if (others?.every(other => this.cannotMeet(trial, other, file))) others.push(trial)
      }
    }
    return round
  }

  /** Two mutants can share a run if each has passed it alone in a kept worker, and no test reaches both. */
  private cannotMeet(one: Trial, other: Trial, file: KnownFile): boolean {
    if ([one, other].some(trial => trial.searched.get(file) !== 'cleared')) return false
    const [own, others] = [this.reachOf(one, file).tests, this.reachOf(other, file).tests]
    return !own.has('-') && !others.has('-') && ![...own].some(test => others.has(test))
  }

  private async runFresh(planned: Round): Promise<void> {
    const alone = [...planned].find(([file]) => this.besideCrash.has(file))
    const round = alone ? [alone] : [...planned]
    const jobs = round.map(([file, trials]) => this.jobOf(file, trials))
    const limit = Math.max(...round.map(([file], at) => clockFor(file) * jobs[at]!.patience))
    const results = await this.runs.runWithClock(jobs, limit)
    if (!results.some(Boolean)) throw new UserError(`Vitest did not start ${round[0]![0].path}.`)
    results.forEach((result, at) => {
      const [file, trials] = round[at]!
      debug('%s %j: %s', file.path, jobs[at], result?.failures[0]?.name ?? (result ? 'passed' : 'no result'))
      this.besideCrash.delete(file)
      if (round.length > 1 && result?.failures.some(({ kind }) => kind === 'crash')) this.besideCrash.add(file)
      else if (result && trials.length > 1) this.receiveShared(file, trials, result)
      else if (result) this.killers.receive(file, trials[0], result)
    })
  }

  /** Unless the run went as each mutant's own would have, each gets one. */
  private receiveShared(file: KnownFile, trials: Trial[], result: JobResult): void {
    const staysApart = (trial: Trial): boolean => {
      const [{ id }, reach] = [trial.mutant, this.reachOf(trial, file)]
      const tests = result.events.flatMap(event => (event.length === 3 && event[1] === id ? event[2] : []))
      return tests.every(test => reach.tests.has(test)) && differsAsBefore(id, reach, result.events)
    }
    const holds = !result.failures.length && trials.every(staysApart)
    for (const trial of trials) {
      if (holds) this.killers.receive(file, trial, result)
      else trial.searched.set(file, 'unclear')
    }
  }

  private jobOf(file: KnownFile, trials: Trial[]): FileJob {
    const { suspect, hint } = trials[0] ?? {}
    const job = jobFor(
      file,
      trials.map(({ mutant }) => mutant.id),
      !trials.length || !!(suspect ?? hint),
    )
    // The first failure must be one that counts.
    const stopsAtFailure =
      trials.length > 0 && !suspect && !file.failures.length && !this.killers.failsWithoutMutant(file)
    return { ...job, stopsAtFailure }
  }

  /** The files in which a failure has been repeated, and that have yet to pass without its mutant. */
  private awaitingControl(): Set<KnownFile> {
    return new Set([...this.open].flatMap(({ suspect }) => (suspect && isRepeated(suspect) ? suspect.file : [])))
  }

  private canControl(file: KnownFile): boolean {
    return this.search.suits(file) && !this.killers.failsWithoutMutant(file)
  }

  /** A kept worker runs a module's top level only once. Every file that loads it reaches that code outside a test. */
  private canSearch({ mutant }: Trial, file: KnownFile): boolean {
    return this.canControl(file) && ![...this.reaches.get(mutant.id)!.values()].every(({ tests }) => tests.has('-'))
  }

  private reachOf({ mutant }: Trial, file: KnownFile): Reach {
    return this.reaches.get(mutant.id)!.get(file)!
  }

  private unsearched(trial: Trial): KnownFile[] {
    return this.ranked(trial).filter(file => !trial.searched.has(file))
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
