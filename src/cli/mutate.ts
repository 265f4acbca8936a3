import { constants } from 'node:os'
import { readPatchOptions } from '../judge/patch/options'
import { checkMutants, type Listener, type MutationRun } from '../mutate/feature'
import { commandJson } from '../mutate/output/json'
import { summaryOf, survivorOf } from '../mutate/output/summary'
import { summaryText, survivorText } from '../mutate/output/terminal'
import type { ProjectFacts } from '../mutate/protocol'
import { Stopped } from '../mutate/runs'
import { Suites } from '../mutate/suites'
import { assertPlacesExist } from '../mutate/targets'
import { endWith } from '../output/reports/ending'
import { messageOf } from '../platform/support/errors'
import { Progress } from '../platform/support/progress'
import { plural } from '../platform/support/text'
import { keepColoursForTerminals } from './colours'
import { checksOf, earlierVerdict, redraw } from './mutate-verdict'
import { parsePlace } from './place'
import { parseOwnFlags, UsageError } from './usage'
import { parseVitestFlags } from './vitest-flags'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

const OPTIONS = {
  'base': { type: 'string' },
  'json': { type: 'boolean' },
  'max-survivors': { type: 'string' },
  'budget': { type: 'string' },
} as const

const FILTERS = ['project', 'dir', 'exclude', 'testNamePattern', 't', 'tagsFilter']
const OF_CONFIG = 'config|c|configLoader|root|r|mode|workspace|environment|dom|globals|execArgv|pool|allowOnly'
const OF_PACE = '(max|min)Workers|fileParallelism|maxConcurrency|(test|hook|teardown)Timeout'
const DOTTED = '(browser|poolOptions|retry|sequence)(\\..+)?|coverage\\.(?!enabled|provider).+'
/** The flags of Vitest's that choose a config or its tests. */
const VITEST_FLAG = new RegExp(`^(${[...FILTERS, OF_CONFIG, OF_PACE, DOTTED].join('|')})$`)

export async function mutate(args: string[]): Promise<void> {
  const { values, others } = parseOwnFlags(args, OPTIONS)
  const { positionals, options: flags } = await parseVitestFlags(others, VITEST_FLAG)
  const { base, json } = values
  const maxSurvivors = numberIn(values['max-survivors'], /^\d+$/, '--max-survivors needs a whole number, such as 0.')
  const budget = numberIn(values.budget, /^\d*\.?\d+$/, '--budget needs a number of seconds, such as 300.')
  if (base !== undefined && positionals.length) throw new UsageError('Give either --base or the code to mutate.')
  if (base === '') throw new UsageError('--base needs a branch or a commit.')
  const places = positionals.map(parsePlace)
  assertPlacesExist(places)
  keepColoursForTerminals()

  // With `--json` a program reads standard output, so all else goes to standard error.
  const print = json ? console.error : console.log
  const status = new Progress(true)
  const suites = new Suites({ ...flags })
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      process.exitCode = 128 + constants.signals[signal]
      void suites.stop()
    })
  }
  let facts: ProjectFacts | undefined
  let run: MutationRun
  try {
    const atRoot = await suites.open()
    facts = atRoot.facts
    // A damaged verdict is refused now, and not after all the mutants.
    earlierVerdict(facts)
    const patch = readPatchOptions(facts.patch ?? false, 'coverage.istanbul.patch')
    const options = { places, budget, patch: { ...patch, base: base ?? patch?.base } }
    run = await checkMutants(suites, atRoot, options, progressOn(status, print))
  } catch (error) {
    if (error instanceof Stopped) return
    // The reports must not go on showing a pass. If they cannot be drawn, the first fault is the one to tell.
    const own = checksOf({ error: messageOf(error) }, maxSurvivors)
    if (facts && own.length) await redraw(facts, own, undefined, print).catch(() => undefined)
    throw error
  } finally {
    status.clear()
    await suites.stop()
  }

  const filter = FILTERS.find(name => name in flags)
  if (filter) run.remarks.push(`Only the tests that --${filter} selects ran. Others may notice more.`)
  const tried = { run, summary: summaryOf(run) }
  const own = checksOf(tried, maxSurvivors)
  print(summaryText(tried.summary, facts.root))
  const failures = own.flatMap(({ findings }) => findings.map(({ message }) => message))
  if (json) console.log(commandJson(run, maxSurvivors, failures))
  const verdict = await redraw(facts, own, tried, print)
  if (verdict.checks.length) endWith(verdict, { log: print, error: console.error }, own)
}

function numberIn(text: string | undefined, form: RegExp, refusal: string): number | undefined {
  if (text !== undefined && !form.test(text)) throw new UsageError(refusal)
  return text === undefined ? undefined : Number(text)
}

function progressOn(status: Progress, print: (text: string) => void): Listener {
  let survivors = 0
  return {
    onFirstRun: (done, total) => status.show('Running the tests', `${done} of ${plural(total, 'file')}`),
    onMutants: (done, left) =>
      status.show('Trying mutants', `${done} done, ${survivors} survived, at most ${left} left`),
    onOutcome(outcome, run) {
      if (outcome.status !== 'survived') return
      survivors++
      status.clear()
      print(survivorText(survivorOf(outcome, run), run.facts.root))
    },
  }
}
