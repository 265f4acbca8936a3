// What a comparison with a baseline found. `lost.json` holds `Losses`, so a key may be added but never changed.
import type { MissReason } from '../../lines/what-ran/misses'
import type { OnHead } from '../../platform/git/pull-request'
import type { Kind } from '../../record/model/figures'
import type { Ratio } from '../../record/model/ratio'
import type { TestRun } from '../../record/model/test-catalog'

/** A test that used to run lost code. With `runs`, the test still runs but does not reach that code. */
export interface FormerTest extends TestRun {
  state: 'gone' | 'skipped' | 'runs'
}

/** Why code that ran is no longer counted. */
export type LeavingReason = 'exclude' | 'hint' | 'no-counter'

/** Code that ran in the baseline and does not now, for one reason. */
export interface Loss {
  /** The path from the Vitest root. */
  file: string
  /** The lines on which its items start. */
  lines: number[]
  reason: MissReason | LeavingReason
  description: string
  /** The code of its first line. */
  excerpt: string
  items: { kind: 'statement' | 'function' | 'arm'; line: number; column: number }[]
  /** Present when the baseline was made with `perTest`, unless the code has left the report. */
  tests?: FormerTest[]
}

export interface TotalChange {
  before: Ratio
  now: Ratio
}

export interface Compared {
  /** The baseline's commit. It is `distance` commits before the merge base of `base` and HEAD. */
  commit: string
  distance: number
  base: string
  /** How the base was found, and why the change is not known, as in `PatchBase`. */
  origin?: string
  doubt?: string
  mergeBase: string
  /** Both figures are over the files that this run measures, and those that were deleted. */
  totals: Record<Kind, TotalChange>
  /** The points by which each total fell, less what the change did not cause. */
  drops: Record<Kind, number>
  maxLost?: number
  lostLines: number
  lost: Loss[]
  /** What the base branch lost before the change. */
  inherited: Loss[]
  /** Code that does not run now, but has come and gone before. */
  unsteady: Loss[]
  /** Covered code that has left the report. */
  leftReport: Loss[]
  /** How many lost lines the option `ignore` leaves out. */
  ignoredLines: number
  /** Changed files that were not compared, since git does not have their earlier text. */
  unfollowed: string[]
  /** Unchanged files that were not compared, since the baseline did not measure them. */
  notInBaseline: string[]
  /** Files that the baseline measured, and this run does not. */
  notInRun: string[]
  /** Files that were not compared, since too much of them has changed. */
  tooLarge: string[]
  /** Files whose code and tests are newer than the baseline, where the change may have lost something. */
  newOnBase: string[]
}

export interface NotCompared {
  /** Why the run was not compared, in whole sentences. */
  notCompared: string
  /** The base or its baseline could not be reached, which the user can mend. */
  lacksBase?: true
}

export type Losses = Compared | NotCompared

export interface BaselineResult {
  losses: Losses
  /** A sentence on whether this run was stored. */
  storing?: string
  /** By the path of a loss, where GitHub shows that file. */
  onHead?: Map<string, OnHead>
  /** The commit whose baseline this run has become. */
  storedAs?: string
  /** By a file's path from the root, its lines in the earlier totals. */
  earlierLines?: Map<string, Ratio>
}

export const isCompared = (losses: Losses | undefined): losses is Compared => !!losses && 'lost' in losses

export const countLines = (losses: Loss[]): number =>
  new Set(losses.flatMap(({ file, lines }) => lines.map(line => `${line} ${file}`))).size
