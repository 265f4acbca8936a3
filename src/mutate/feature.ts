import type { PatchOptions } from '../judge/patch/options'
import { assertWritable } from '../output/directory/disk-faults'
import type { PatchBase } from '../platform/git/base'
import { UserError } from '../platform/support/errors'
import { relativePath } from '../platform/support/files'
import { listed, printable } from '../platform/support/text'
import { describeTest } from '../record/model/test-catalog'
import { loadBabelParser } from '../syntax/parsing/babel-parser'
import { findBlindSpots } from './blind-spots'
import { firstRun, type FirstRun } from './first-run'
import type { Mutant } from './mutants/mutant'
import { judgeMutants, type MutantOutcome } from './outcomes'
import { planMutants, type MutationPlan } from './plan'
import type { ProjectFacts } from './protocol'
import { Stopped, type Runs } from './runs'
import { changedTargets, namedTargets, type Place, type CodeToMutate } from './targets'

export interface MutateOptions {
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

export interface Listener {
  onFirstRun: (done: number, total: number) => void
  /** `left` counts the mutants that may still be tried. */
  onMutants: (done: number, left: number) => void
  onOutcome: (outcome: MutantOutcome, run: MutationRun) => void
}

/** Tries the mutants. When the budget ends or `runs` is stopped, those without an outcome are `not-tried`. */
export async function checkMutants(
  runs: Runs,
  facts: ProjectFacts,
  { places, patch, budget }: MutateOptions,
  listener: Listener,
): Promise<MutationRun> {
  assertWritable(facts.reportsDirectory)
  const search = { facts, parse: loadBabelParser(), select: (files: string[]) => runs.ask('select', files) }
  const targets = await (places.length ? namedTargets(places, search) : changedTargets(patch, search))
  const plan = planMutants(targets.files, facts)
  const run: MutationRun = {
    facts,
    base: targets.base,
    plan,
    outcomes: [],
    remarks: [...targets.remarks, ...plan.remarks],
  }
  if (!plan.mutants.length) return run

  const left = new Set(plan.mutants)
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
  const milliseconds = Math.min(Math.max((budget ?? Infinity) * 1000 - performance.now(), 0), 2 ** 31 - 1)
  const timer = setTimeout(() => void runs.stop(), milliseconds)
  try {
    await tryAll(runs, run, targets, { ...listener, onOutcome })
  } catch (error) {
    if (!(error instanceof Stopped)) throw error
  } finally {
    clearTimeout(timer)
  }
  for (const mutant of left) run.outcomes.push({ mutant, status: 'not-tried', tests: [] })
  run.outcomes.sort((a, b) => a.mutant.id - b.mutant.id)
  return run
}

const isIn = ({ within }: Mutant, outer: Mutant): boolean => within === outer || (!!within && isIn(within, outer))

async function tryAll(
  runs: Runs,
  { facts, plan, remarks }: MutationRun,
  { changed }: CodeToMutate,
  { onFirstRun, onMutants, onOutcome }: Omit<Listener, 'onOutcome'> & { onOutcome: (outcome: MutantOutcome) => void },
): Promise<void> {
  const { root, testFiles } = facts
  if (facts.hasTypeTests) remarks.push('Type tests were not run. They may notice a survivor.')
  if (!testFiles.length)
    throw new UserError(`Vitest finds no test file in ${root}. Run in the project, or use --config.`)
  const total = testFiles.filter(({ isInBrowser }) => !isInBrowser).length
  let done = 0
  onFirstRun(done, total)
  const first = await firstRun(runs, testFiles, plan.sources, () => onFirstRun(++done, total))
  const failing = failingTests(first, root)
  if (failing.length && !first.files.some(file => file.blindBecause || file.tests.some(test => test.hasPassed)))
    throw new UserError(`No test passes, so no mutant can be judged. Fix these first: ${printable(listed(failing, 5))}`)
  if (failing.length) remarks.push(`These fail without any mutant, and prove nothing: ${listed(failing, 5)}`)
  remarks.push(...first.problems.map(problem => `A subprocess may notice a survivor. ${problem}`))

  const blindSpots = await findBlindSpots(runs, first, plan.targets, facts)
  onMutants(0, plan.mutants.length)
  await judgeMutants(plan.mutants, { root, runs, first, ...blindSpots, changed, onOutcome })
}

function failingTests({ files }: FirstRun, root: string): string[] {
  return files
    .filter(({ blindBecause }) => !blindBecause)
    .flatMap(({ path, project, failures }) =>
      failures.map(({ name }) => describeTest({ file: relativePath(root, path), project, name })),
    )
}
