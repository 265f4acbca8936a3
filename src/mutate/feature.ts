import type { PatchOptions } from '../judge/patch/options'
import { assertWritable } from '../output/directory/disk-faults'
import type { PatchBase } from '../platform/git/base'
import { UserError } from '../platform/support/errors'
import { relativePath } from '../platform/support/files'
import { matcherOf } from '../platform/support/globs'
import { listed } from '../platform/support/text'
import { loadBabelParser } from '../syntax/parsing/babel-parser'
import type { Mutant } from './mutants/mutant'
import { readMutateOptions } from './options'
import type { MutantOutcome } from './outcomes'
import { emptyPlan, joinPlans, planMutants, type MutationPlan } from './plan'
import type { ProjectFacts } from './protocol'
import { Stopped } from './runs'
import type { OpenSuite, Suites } from './suites'
import { changedTargets, namedTargets, type Place, type Target } from './targets'
import { tryAll, type Trying } from './try-all'

const OPTION = 'coverage.istanbul.mutate'

export interface MutateRequest {
  /** With none, the change is mutated. */
  places: Place[]
  patch: PatchOptions
  /** Seconds since the command started. */
  budget?: number
}

export interface MutationRun {
  facts: ProjectFacts
  base?: PatchBase
  plan: MutationPlan
  /** In the order of the sources. A mutant that is `within` one that was not killed has none. */
  outcomes: MutantOutcome[]
  remarks: string[]
}

export interface Listener extends Pick<Trying, 'onFirstRun' | 'onMutants'> {
  onOutcome: (outcome: MutantOutcome, run: MutationRun) => void
}

/** Tries the mutants. When the budget ends or `suites` is stopped, those without an outcome are `not-tried`. */
export async function checkMutants(
  suites: Suites,
  atRoot: OpenSuite,
  { places, patch, budget }: MutateRequest,
  listener: Listener,
): Promise<MutationRun> {
  const { facts } = atRoot
  const { root } = facts
  assertWritable(facts.reportsDirectory)
  const search = { facts, parse: loadBabelParser(), select: (files: string[]) => atRoot.runs.ask('select', files) }
  const { files, base, edits, remarks } = await (places.length
    ? namedTargets(places, search)
    : changedTargets(patch, search))
  const run: MutationRun = { facts, base, plan: emptyPlan(), outcomes: [], remarks }
  const left = new Set<Mutant>()
  function addPlan(targets: Target[], ofSuite: ProjectFacts): MutationPlan {
    const kept = withoutExcluded(targets, [facts, ofSuite], trying)
    const plan = planMutants(kept, { ...ofSuite, root }, run.plan.mutants.length)
    run.plan = joinPlans(run.plan, plan)
    remarks.push(...plan.remarks)
    for (const mutant of plan.mutants) left.add(mutant)
    return plan
  }
  function onOutcome(outcome: MutantOutcome): void {
    // A second outcome replaces a kill by a flaky test. The mutants inside this one have been started by then.
    const earlier = run.outcomes.findIndex(({ mutant }) => mutant === outcome.mutant)
    run.outcomes[earlier < 0 ? run.outcomes.length : earlier] = outcome
    left.delete(outcome.mutant)
    if (outcome.status !== 'killed' && earlier < 0)
      for (const mutant of left) if (isIn(mutant, outcome.mutant)) left.delete(mutant)
    listener.onOutcome(outcome, run)
    listener.onMutants(run.outcomes.length, left.size)
  }
  const trying = { ...listener, onOutcome, root, edits, remarks }

  const waiting = await suites.divide(files, facts)
  const milliseconds = Math.min(Math.max((budget ?? Infinity) * 1000 - performance.now(), 0), 2 ** 31 - 1)
  const timer = setTimeout(() => void suites.stop(), milliseconds)
  try {
    if (!waiting) {
      const plan = addPlan(files, facts)
      if (plan.mutants.length && !facts.testFiles.length)
        throw new UserError(`Vitest finds no test file in ${root}. Run in the project, or use --config.`)
      await tryAll(atRoot, plan, trying)
    }
    while (waiting?.length) {
      const [start, targets] = waiting[0]!
      const suite = await suites.open(start)
      const selected = await selectedBy(suite, targets, trying)
      waiting.shift()
      await tryAll(suite, addPlan(selected, suite.facts), trying)
    }
  } catch (error) {
    if (!(error instanceof Stopped)) throw error
  } finally {
    clearTimeout(timer)
  }
  for (const [, targets] of waiting ?? []) addPlan(targets, facts)
  for (const mutant of left) run.outcomes.push({ mutant, status: 'not-tried', tests: [] })
  run.outcomes.sort((a, b) => a.mutant.id - b.mutant.id)
  return { ...run, remarks: [...new Set(remarks)] }
}

function withoutExcluded(targets: Target[], configs: ProjectFacts[], trying: Trying): Target[] {
  const matchers = configs.map(({ root, mutate }) => {
    const matches = matcherOf(readMutateOptions(mutate ?? {}, OPTION).exclude ?? [])
    return (path: string) => matches(relativePath(root, path))
  })
  return without(targets, path => matchers.some(matches => matches(path)), `${OPTION}.exclude`, trying)
}

/** A file that the user names is never left out. */
function without(
  targets: Target[],
  isLeftOut: (path: string) => boolean,
  cause: string,
  { root, remarks }: Trying,
): Target[] {
  const leftOut = targets.filter(({ path, isNamed }) => !isNamed && isLeftOut(path))
  if (leftOut.length)
    remarks.push(`Left out by ${cause}: ${listed(leftOut.map(({ path }) => relativePath(root, path)))}`)
  return targets.filter(target => !leftOut.includes(target))
}

async function selectedBy({ runs }: OpenSuite, targets: Target[], trying: Trying): Promise<Target[]> {
  const selected = new Set(
    await runs.ask(
      'select',
      targets.map(({ path }) => path),
    ),
  )
  return without(targets, path => !selected.has(path), 'the config of their package', trying)
}

const isIn = ({ within }: Mutant, outer: Mutant): boolean => within === outer || (!!within && isIn(within, outer))
