// What the judge hands to the outputs. `checks.json` holds a `RunVerdict`, so a key may be added but never changed.
import type { Ratio } from './ratio'

export const CHECK_STATUSES = ['failed', 'not judged', 'passed'] as const
export type CheckStatus = (typeof CHECK_STATUSES)[number]

/** A figure beside its limit. One that is a share of the code has `covered` and `total`. */
export interface JudgedFigure extends Partial<Ratio> {
  name: string
  /** A percentage or a count, as the limit is. It is absent when there is nothing to count. */
  value?: number
  limit: number
  /** The limit in words. */
  demand: string
  status: CheckStatus
}

export interface CheckFinding {
  message: string
  /** Files are named from the Vitest root. */
  places: { file: string; line?: number }[]
}

export interface Check {
  name: string
  title: string
  status: CheckStatus
  figures: JudgedFigure[]
  /** Why the check failed, or was not judged. */
  findings: CheckFinding[]
  /** Absent when the check passed, or when its findings say what to do. */
  remedy?: string
}

export interface RunVerdict {
  status: 'passed' | 'failed'
  /** The verdict in words. */
  summary: string
  /** Why not every test ran. The text completes "The data is partial, as". */
  partial?: string
  checks: Check[]
}

/** The checks that a reader has to see: those that failed, and then those that were not judged. */
export const openChecks = ({ checks }: RunVerdict): Check[] =>
  CHECK_STATUSES.flatMap(status => checks.filter(check => check.status === status && status !== 'passed'))

/** The status whose sign a verdict gets. Only one in which every check passed looks like a pass. */
export const signOf = (verdict: RunVerdict): CheckStatus =>
  openChecks(verdict)[0]?.status ?? (verdict.checks.length ? 'passed' : 'not judged')

export const figuresIn = ({ checks }: RunVerdict, name: string): JudgedFigure[] =>
  checks.find(check => check.name === name)?.figures ?? []
