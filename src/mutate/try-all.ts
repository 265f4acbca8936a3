// Tries the mutants of one Vitest.
import { UserError } from '../platform/support/errors'
import { relativePath } from '../platform/support/files'
import { listed, printable } from '../platform/support/text'
import { describeTest } from '../record/model/test-catalog'
import { findBlindSpots } from './blind-spots'
import { firstRun, type FirstRun } from './first-run'
import { judgeMutants, type MutantOutcome } from './outcomes'
import type { MutationPlan } from './plan'
import type { OpenSuite } from './suites'

export interface Trying {
  /** The folder from which files are named. */
  root: string
  /** The files that the change touches, tests included. */
  changed: Set<string>
  remarks: string[]
  onFirstRun: (done: number, total: number) => void
  /** `left` counts the mutants that may still be tried. */
  onMutants: (done: number, left: number) => void
  onOutcome: (outcome: MutantOutcome) => void
}

export async function tryAll({ runs, facts }: OpenSuite, plan: MutationPlan, trying: Trying): Promise<void> {
  const { root, changed, remarks, onFirstRun, onMutants, onOutcome } = trying
  const { testFiles } = facts
  if (!plan.mutants.length) return
  if (facts.hasTypeTests) remarks.push('Type tests were not run. They may notice a survivor.')
  const total = testFiles.filter(({ isInBrowser }) => !isInBrowser).length
  let done = 0
  onFirstRun(done, total)
  const first = await firstRun(runs, testFiles, plan.sources, () => onFirstRun(++done, total))
  const failing = failingTests(first, root)
  if (failing.length && !first.files.some(file => file.blindBecause || file.tests.some(test => test.hasPassed)))
    throw new UserError(`No test passes, so no mutant can be judged. Fix these first: ${printable(listed(failing, 5))}`)
  if (failing.length) remarks.push(`These fail without any mutant, and prove nothing: ${listed(failing, 5)}`)
  remarks.push(...first.problems.map(problem => `A subprocess may notice a survivor. ${problem}`))

  const blindSpots = await findBlindSpots(runs, first, plan.targets, { ...facts, root })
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
