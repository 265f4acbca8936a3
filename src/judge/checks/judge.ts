// Turns a run into checks. Nothing in this folder reads, prints or sets the exit code.
import type { Check } from '../../record/model/check'
import type { Run } from '../../record/model/run'
import { failedWith, finding, notJudged, rulingOn, type Evidence, type Gate, type Policy } from './gate'
import { lostCoverageGate } from './lost-coverage'
import { ownGates } from './own-limits'
import { patchGate } from './patch'
import { thresholdGates } from './thresholds'
import { judgeFiles, judgeMergedData, judgeTests } from './whole-run'

export function gatesOf(policy: Policy): Gate[] {
  const { thresholds, patch = {}, baseline, projectsWithGates = [], suites = [], cwd } = policy
  return [
    ...thresholdGates(thresholds, cwd),
    ...(Object.keys(patch).length ? [patchGate(patch)] : []),
    ...(baseline && (baseline.required || (baseline.maxLost ?? baseline.maxDrop) !== undefined)
      ? [lostCoverageGate(baseline)]
      : []),
    ...projectsWithGates.map(unreadGate),
    ...suites.flatMap(suite => ownGates(suite, policy)),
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

export const judgeUnusableRecords = (errors: string[], policy: Policy): Check[] => [
  { name: 'records', title: 'Records', ...rulingOn({ failures: errors.map(error => finding(error)) }) },
  ...unjudgedGates(policy, 'The records cannot be used.'),
]

export const failedReports = (error: string): Check => ({ name: 'reports', title: 'Reports', ...failedWith(error) })
