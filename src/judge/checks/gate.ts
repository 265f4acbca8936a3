import type { Check, CheckFinding, CheckStatus, JudgedFigure } from '../../record/model/check'
import type { PackageSuite } from '../../record/model/packages'
import type { Run } from '../../record/model/run'
import type { ThresholdSet } from '../../record/model/thresholds'
import type { Losses } from '../baseline/losses'
import type { BaselineSettings } from '../baseline/options'
import type { Patch } from '../patch/measure'
import type { PatchThresholds } from '../patch/options'

export type LossLimits = Pick<BaselineSettings, 'maxLost' | 'maxDrop' | 'required'>

/** The limits that the user has set. */
export interface Policy {
  thresholds: ThresholdSet[]
  patch?: PatchThresholds
  baseline?: LossLimits
  projectsWithGates?: string[]
  /** The suites of packages, each with limits of its own. */
  suites?: PackageSuite[]
  /** The folder from which the messages of thresholds name a file. */
  cwd: string
}

/** All that the gates look at. */
export interface Evidence {
  run: Run
  /** The coverage of the change, or why it could not be measured. */
  change?: Patch | { error: string }
  losses?: Losses
}

export type Ruling = Omit<Check, 'name' | 'title'>

/** A limit that the user has set. */
export interface Gate extends Pick<Check, 'name' | 'title'> {
  rule: (evidence: Evidence) => Ruling
}

export const finding = (message: string, places: CheckFinding['places'] = []): CheckFinding => ({ message, places })

export const inFiles = (files: string[]): CheckFinding['places'] => files.map(file => ({ file }))

interface Grounds {
  figures?: JudgedFigure[]
  failures?: CheckFinding[]
  remedy?: string
  /** What keeps the check from passing, though nothing fails it. */
  doubts?: CheckFinding[]
  remedyForDoubts?: string
}

/** A failure outweighs a doubt. While there is a doubt, no figure counts as met. */
export function rulingOn({ figures = [], failures = [], remedy, doubts = [], remedyForDoubts }: Grounds): Ruling {
  const statusOf = (status: CheckStatus): CheckStatus => (status === 'passed' && doubts.length ? 'not judged' : status)
  const judged = figures.map(figure => ({ ...figure, status: statusOf(figure.status) }))
  if (failures.length) return { status: 'failed', figures: judged, findings: failures, remedy }
  return { status: statusOf('passed'), figures: judged, findings: doubts, remedy: doubts[0] && remedyForDoubts }
}

export const notJudged = (reason: string): Ruling => rulingOn({ doubts: [finding(reason)] })

export const failedWith = (error: string): Ruling => rulingOn({ failures: [finding(error)] })

export const ONE_SHARD = 'This is one shard. The run that merges the shards is judged.'
