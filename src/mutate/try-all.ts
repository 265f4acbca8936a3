// Tries the mutants of one Vitest.
import { UserError } from '../platform/support/errors'
import { relativePath } from '../platform/support/files'
import { listed, printable } from '../platform/support/text'
import { describeTest } from '../record/model/test-catalog'
import { findBlindSpots } from './blind-spots'
import { firstRun, type FirstRun, type KnownFile } from './first-run'
import { judgeMutants, type MutantOutcome } from './outcomes'
import type { MutationPlan } from './plan'
import { idleByRecord } from './recorded-reach'
import type { OpenSuite } from './suites'
import type { TestEdits } from './test-order'

export interface Trying {
  /** The folder from which files are named. */
  root: string
  edits: TestEdits
  remarks: string[]
  onFirstRun: (done: number, total: number) => void
  /** `left` counts the mutants that may still be tried. */
  onMutants: (done: number, left: number) => void
  onOutcome: (outcome: MutantOutcome) => void
}

export async function tryAll({ runs, facts }: OpenSuite, plan: MutationPlan, trying: Trying): Promise<void> {
  const { root, edits, remarks, onFirstRun, onMutants, onOutcome } = trying
  const { testFiles } = facts
  if (!plan.mutants.length) return
  if (facts.hasTypeTests) remarks.push('Type tests were not run. They may notice a survivor.')
  await runs.load(plan.sources)
  const imports = await runs.ask('imports')
  const isIdle = await idleByRecord(facts, plan)
  const inNode = testFiles.flatMap(({ isInBrowser }, index) => (isInBrowser ? [] : index))
  const chosen = inNode.filter(index => {
    const { sources, mayLoadMore, isBroken } = imports[index]!
    return mayLoadMore || isBroken || (sources.length > 0 && !isIdle(testFiles[index]!))
  })
  let done = 0
  onFirstRun(done, chosen.length)
  const first = await firstRun(runs, testFiles, chosen, plan.sources, () => onFirstRun(++done, chosen.length))
  const failing = failingTests(first, root)
  const mayPass = (file: KnownFile): boolean => !!file.blindBecause || file.tests.some(test => test.hasPassed)
  if (failing.length && chosen.length === inNode.length && !first.files.some(mayPass))
    throw new UserError(`No test passes, so no mutant can be judged. Fix these first: ${printable(listed(failing, 5))}`)
  if (failing.length) remarks.push(`These fail without any mutant, and prove nothing: ${listed(failing, 5)}`)
  remarks.push(...first.problems.map(problem => `A subprocess may notice a survivor. ${problem}`))

  const blindSpots = findBlindSpots(imports, first, plan.targets, { ...facts, root })
  onMutants(0, plan.mutants.length)
  await judgeMutants(plan.mutants, { root, runs, first, ...blindSpots, edits, onOutcome })
}

function failingTests({ files }: FirstRun, root: string): string[] {
  return files
    .filter(({ blindBecause }) => !blindBecause)
    .flatMap(({ path, project, failures }) =>
      failures.map(({ name }) => describeTest({ file: relativePath(root, path), project, name })),
    )
}
