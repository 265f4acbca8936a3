import type { Position } from '../syntax/position'
import type { Targets } from './items'
import type { UnreportedLinks } from './unreported'

/** The start and end of the arm of a missing `else`. */
export const NOWHERE = -1

/** How many numbers a row has. Each starts with the index of its source. */
export const WIDTH = { statement: 3, function: 5, branch: 4 }

/**
 * Where a module's items are in the original sources, and which of them each counter feeds. It is plain JSON, and
 * flat, since a large project holds a million rows.
 */
export interface Layout {
  sources: string[]
  /** Rows of source, start and end. */
  statements: Position[]
  /** Rows of source, the start and end of the name, and those of the body. */
  functions: Position[]
  functionNames: string[]
  /** Rows of source, start, end and number of arms. */
  branches: Position[]
  branchTypes: string[]
  /** A start and an end for each arm, through all branches. */
  arms: Position[]
  /** By counter id: the index of its row, or -1. */
  targets: Targets
  unreported?: UnreportedLayout
}

export interface UnreportedLayout extends UnreportedLinks {
  layout: Layout
}

/** Which items need a counter. Only the sign of each number has a meaning. */
export function countedTargets({ targets, unreported }: Layout): Targets {
  if (!unreported) return targets
  const more = unreported.layout.targets
  const either = (rows: number[], others: number[]): number[] => rows.map((row, id) => Math.max(row, others[id]!))
  return {
    statements: either(targets.statements, more.statements),
    functions: either(targets.functions, more.functions),
    arms: targets.arms.map((rows, id) => either(rows, more.arms[id]!)),
  }
}

export const isEmptyLayout = (layout: Layout): boolean =>
  !layout.statements.length && !layout.functions.length && !layout.branches.length

export function sourcesWithItems({ sources, statements, functions, branches }: Layout): string[] {
  const used = new Set<number>()
  const tables = [
    [statements, WIDTH.statement],
    [functions, WIDTH.function],
    [branches, WIDTH.branch],
  ] as const
  for (const [rows, width] of tables) for (let at = 0; at < rows.length; at += width) used.add(rows[at]!)
  return sources.filter((_, source) => used.has(source))
}
