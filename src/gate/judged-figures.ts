import { KINDS, sumFigures, type Figures, type Kind } from '../model/figures'
import { missedOf, percentOf, type Ratio } from '../model/ratio'
import { missesThreshold } from '../patch/gate'
import type { Patch } from '../patch/measure'

export type GlobalThresholds = Partial<Record<Kind, number>> & { perFile?: unknown }

/** A figure beside its threshold. */
export interface JudgedFigure extends Ratio {
  kind: Kind
  /** The threshold in words, if there is one. */
  demand?: string
  isMissed: boolean
}

export function judgeTotals(files: Figures[], thresholds: GlobalThresholds = {}): JudgedFigure[] {
  const totals = sumFigures(files)
  const isPerFile = thresholds.perFile === true
  return KINDS.map(kind => {
    const limit = thresholds[kind]
    const isMissed = limit !== undefined && (isPerFile ? files : [totals]).some(figures => misses(figures[kind], limit))
    return { kind, ...totals[kind], demand: demandOf(limit, isPerFile), isMissed }
  })
}

export function judgePatch(patch: Patch): JudgedFigure[] {
  return KINDS.map(kind => {
    return {
      kind,
      ...patch[kind],
      demand: demandOf(patch.thresholds[kind], false),
      isMissed: missesThreshold(patch, kind),
    }
  })
}

/** Whether a ratio misses a threshold, as Vitest judges it. A negative limit is a number of uncovered items. */
const misses = (ratio: Ratio, limit: number): boolean =>
  limit < 0 ? missedOf(ratio) > -limit : ratio.total > 0 && percentOf(ratio) < limit

function demandOf(limit: number | undefined, isPerFile: boolean): string | undefined {
  if (limit === undefined) return undefined
  return `${limit < 0 ? `at most ${-limit} uncovered` : `${limit}%`}${isPerFile ? ' in each file' : ''}`
}
