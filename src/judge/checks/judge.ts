// Turns a run into checks. Nothing in this folder reads, prints or sets the exit code.
import type { Check } from '../../record/model/check'
import type { Run } from '../../record/model/run'
import type { PatchThresholds } from '../patch/options'
import { failedWith, notJudged, type Evidence, type Gate } from './gate'
import { lostCoverageGate, type LossLimits } from './lost-coverage'
import { patchGate } from './patch'
import type { ThresholdSet } from './threshold-sets'
import { thresholdGates } from './thresholds'
import { judgeFiles, judgeMergedData, judgeTests } from './whole-run'

/** The limits that the user has set. */
export interface Policy {
  thresholds: ThresholdSet[]
  patch?: PatchThresholds
  baseline?: LossLimits
  projectsWithGates?: string[]
  /** The folder from which the messages of thresholds name a file. */
  cwd: string
}

export function gatesOf({ thresholds, patch = {}, baseline, projectsWithGates = [], cwd }: Policy): Gate[] {
  return [
    ...thresholdGates(thresholds, cwd),
    ...(Object.keys(patch).length ? [patchGate(patch)] : []),
    ...(baseline && (baseline.required || (baseline.maxLost ?? baseline.maxDrop) !== undefined)
      ? [lostCoverageGate(baseline)]
      : []),
    ...projectsWithGates.map(unreadGate),
  ]
}

const unreadGate = (project: string): Gate => ({
  name: `project:${project}`,
  title: `The gate of the project "${project}"`,
  rule: () => notJudged('Vitest reads coverage options from the root config only. Move the gate there.'),
})

export function judge(evidence: Evidence, policy: Policy): Check[] {
  const { run, change } = evidence
  const gates = gatesOf(policy)
  const hasThresholds = policy.thresholds.some(({ limits }) => Object.keys(limits).length)
  const stakes = { hasThresholds, hasGate: gates.length > 0 }
  // A change that cannot be measured fails the run even when it has no thresholds.
  if (change && 'error' in change && !Object.keys(policy.patch ?? {}).length) gates.push(patchGate({}))
  return [
    judgeTests(run),
    ...judgeFiles(run, stakes),
    ...judgeMergedData(run),
    ...gates.map(({ name, title, rule }) => ({ name, title, ...rule(evidence) })),
  ]
}

/** The policy's gates, when there are no figures to hold against them. */
const unjudgedGates = (policy: Policy, reason: string): Check[] =>
  gatesOf(policy).map(({ name, title }) => ({ name, title, ...notJudged(reason) }))

/** Judges a run that leaves no figures, as Vitest has it when a test fails. */
export const judgeFailedRun = (run: Run, policy: Policy): Check[] => [
  judgeTests(run),
  ...unjudgedGates(policy, 'Tests failed, and coverage.reportOnFailure is off.'),
]

export const judgeUnusableRecords = (error: string, policy: Policy): Check[] => [
  { name: 'records', title: 'Records', ...failedWith(error) },
  ...unjudgedGates(policy, 'The records cannot be used.'),
]

export const failedReports = (error: string): Check => ({ name: 'reports', title: 'Reports', ...failedWith(error) })
