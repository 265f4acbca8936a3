import { CRASH, failure } from './failures'
import type { FileJob, JobResult, ProjectFacts, SwitchedSource, VitestStart, SearchResult } from './protocol'
import { RunnerDied, RunnerProcess } from './runner/runner-process'

const HUNG = failure('clock', 'the test file did not end')

/** Is thrown at whatever was waiting for Vitest when `stop` was called. */
export class Stopped extends Error {}

/** Runs test files in a Vitest that is started again whenever a mutant hangs or crashes it. */
export class Runs {
  private process: RunnerProcess
  private sources: SwitchedSource[] = []
  private isStopped = false
  /** The pool of Vitest 3 runs nothing more once a worker has crashed. */
  private needsRestart = false

  constructor(private readonly given: VitestStart) {
    this.process = new RunnerProcess(given.cwd)
  }

  open(): Promise<ProjectFacts> {
    return this.ask('open', this.given)
  }

  load(sources: SwitchedSource[]): Promise<void> {
    return this.ask('load', (this.sources = sources))
  }

  readonly ask: RunnerProcess['ask'] = (method, ...args) =>
    this.process.ask(method, ...args).catch((error: unknown) => {
      throw this.isStopped ? new Stopped() : error
    })

  /** Runs jobs for as long as they take. */
  async run(jobs: FileJob[], onProgress?: RunnerProcess['onProgress']): Promise<(JobResult | undefined)[]> {
    if (this.needsRestart) await this.restart()
    this.process.onProgress = onProgress
    const results = await this.ask('run', jobs)
    this.needsRestart = results.some(result => !result || result.failures.some(({ kind }) => kind === 'crash'))
    return results
  }

  /** Runs jobs, and ends them if no test file starts or ends for so long. The jobs beside them then have no result. */
  async runWithClock(jobs: FileJob[], milliseconds: number): Promise<(JobResult | undefined)[]> {
    const ended = await this.withClock(milliseconds, onProgress => this.run(jobs, onProgress))
    if (!('hung' in ended)) return ended
    const { hung } = ended
    const result = { tests: [], events: [], milliseconds, failures: [hung.length ? HUNG : CRASH] }
    return jobs.map(({ testFile }) => (!hung.length || hung.includes(testFile) ? result : undefined))
  }

  /** Returns the events of each job in a kept worker, or nothing if Vitest hangs or dies. */
  async search(jobs: FileJob[], milliseconds: number): Promise<SearchResult | undefined> {
    const ended = await this.withClock(milliseconds, onProgress => {
      this.process.onProgress = onProgress
      return this.ask('search', jobs)
    })
    if ('hung' in ended) return undefined
    this.needsRestart = ended.hasCrashed
    return ended
  }

  /** If Vitest ends during the work, returns the test files that hung. There are none if it crashed. */
  private async withClock<T>(
    milliseconds: number,
    work: (onProgress: RunnerProcess['onProgress']) => Promise<T>,
  ): Promise<T | { hung: number[] }> {
    const unfinished = new Set<number>()
    let hung: number[] = []
    let clock: NodeJS.Timeout | undefined
    const endAll = (): void => {
      hung = [...unfinished]
      void this.process.close()
    }
    // A Vitest that cannot start again is no crash of a mutant's.
    if (this.needsRestart) await this.restart()
    try {
      return await work((progress, testFile) => {
        if (progress === 'started') unfinished.add(testFile)
        else unfinished.delete(testFile)
        clearTimeout(clock)
        clock = setTimeout(endAll, milliseconds)
      })
    } catch (error) {
      if (!(error instanceof RunnerDied)) throw error
      this.needsRestart = true
      return { hung }
    } finally {
      clearTimeout(clock)
    }
  }

  stop(): Promise<void> {
    this.isStopped = true
    return this.process.close()
  }

  private async restart(): Promise<void> {
    await this.process.close()
    if (this.isStopped) throw new Stopped()
    this.process = new RunnerProcess(this.given.cwd)
    await this.open()
    await this.load(this.sources)
    this.needsRestart = false
  }
}
