// Tries mutants in one worker that keeps its modules, at a tenth of the cost of a fresh one. State carries over there,
// so what it finds is only a hint.
import { createDebug } from 'obug'
import type { KnownFile, Reach } from './first-run'
import { clockFor, jobFor } from './jobs'
import type { FileJob, WorkerEvent } from './protocol'
import type { Runs } from './runs'

const debug = createDebug('vitest:mutate')

/** A file whose tests take longer than this, and longer than its start, gains nothing from a kept worker. */
const QUICK_MS = 200
/** A test that waits for ever holds up all the others, so it gets only this long, plus ten times its file's time. */
const TIMEOUT_MS = 1000

export interface Pass {
  file: KnownFile
  mutant: number
}

export interface Hint {
  /** The names of the tests that failed. There are none if the file failed in another way. */
  failed: string[]
  isEndless: boolean
}

/** `undefined` is a pass that was not reached, and `unclear` one from which nothing follows. */
export type Finding = Hint | { passedWith: WorkerEvent[] } | 'unclear' | undefined

export interface Findings {
  ofPasses: Finding[]
  /** For each file that also ran without a mutant, how that failed, if it did. */
  controls: Map<KnownFile, Hint | undefined>
}

/** Whether a mutant made a difference in all the tests where it did in the first run. A cached value may hide it. */
export function differsAsBefore(mutant: number, { differing }: Reach, events: WorkerEvent[]): boolean {
  const seen = new Set(events.flatMap(event => (event[0] === 'differs' && event[1] === mutant ? event[2] : [])))
  return [...differing].every(test => seen.has(test))
}

export class Search {
  /** These fail in a kept worker without any mutant. */
  private readonly misleading = new Set<KnownFile>()

  constructor(private readonly runs: Runs) {}

  suits(file: KnownFile): boolean {
    const { canKeepWorker, failures, flaky, milliseconds, inTests = 0 } = file
    const isQuick = inTests <= Math.max(QUICK_MS, milliseconds - inTests)
    return canKeepWorker && isQuick && !failures.length && !flaky.size && !this.misleading.has(file)
  }

  /** After its passes, a file runs without a mutant if one of them has failed, or if it is among `controlled`. */
  async run(passes: Pass[], controlled: Set<KnownFile>): Promise<Findings> {
    const files = [...new Set([...passes.map(({ file }) => file), ...controlled])]
    const jobs = [
      // A failure is repeated at once. With a control between its two runs, a test that fails by turns would kill.
      ...passes.flatMap(({ file, mutant }) => {
        const job = { ...hurried(file, [mutant]), stopsAtFailure: true }
        return [job, { ...job, onlyAfterFailureOf: 'the last' as const }]
      }),
      ...files.map(file => ({
        ...hurried(file, []),
        ...(!controlled.has(file) && { onlyAfterFailureOf: 'any' as const }),
      })),
    ]
    const { events = [], hasCrashed } = (await this.runs.search(jobs, Math.max(...files.map(clockFor)))) ?? {}
    debug('search of %d passes in %d files', passes.length, files.length)
    // A worker that dies takes the later jobs with it. They are tried again, if it got as far as any.
    const mayRetry = hasCrashed && events.some(own => own.length > 0)
    const controls: Findings['controls'] = new Map()
    files.forEach((file, index) => {
      const own = events[2 * passes.length + index] ?? []
      const hasRun = own.length > 0 && own[0]![0] !== 'needless'
      if (hasRun) controls.set(file, hintIn(file, own))
      if ((!own.length && !mayRetry) || controls.get(file)) this.misleading.add(file)
    })
    const ofPasses = passes.map(({ file }, index): Finding => {
      if (this.misleading.has(file)) return 'unclear'
      const [own = [], again = []] = events.slice(2 * index, 2 * index + 2)
      if (!own.length) return mayRetry ? undefined : 'unclear'
      const hint = hintIn(file, own)
      if (!hint) return { passedWith: own }
      return hint.isEndless || (again.length && hintIn(file, again)) ? hint : 'unclear'
    })
    return { ofPasses, controls }
  }
}

function hurried(file: KnownFile, mutants: number[]): FileJob {
  const patience = Math.min(1, (TIMEOUT_MS + 10 * (file.inTests ?? 0)) / file.timeout)
  return { ...jobFor(file, mutants, false), patience }
}

function hintIn({ tests }: KnownFile, events: WorkerEvent[]): Hint | undefined {
  const ids = new Set(events.flatMap(event => (event[0] === 'failed' ? event[1] : [])))
  const passed = tests.filter(({ hasPassed }) => hasPassed).length
  const isEndless = events.some(([type]) => type === 'endless')
  if (!ids.size && !isEndless && events.some(event => event[0] === 'ended' && event[1] === passed)) return undefined
  return { failed: tests.flatMap(({ id, name }) => (ids.has(id) ? name : [])), isEndless }
}
