import type { Position } from '../../syntax/parsing/position'
import type { Targets } from './items'
import type { UnreportedLinks } from './unreported'

/** The position that stands for no source location, such as that of a missing `else`. */
export const NOWHERE = -1

/** How many numbers a row of each table has. The first number of a row is the index of its source. */
export const WIDTH = { statement: 3, function: 5, branch: 4 }

/**
 * Says where a module's items are in the original sources, and which item each counter feeds. It is plain JSON, and its
 * tables are flat arrays of numbers, since a large project has a million rows.
 */
export interface Layout {
  sources: string[]
  /** Each row is a source, a start and an end. */
  statements: Position[]
  /** Each row is a source, the start and end of the name, and the start and end of the body. */
  functions: Position[]
  functionNames: string[]
  /** Each row is a source, a start, an end and the number of arms. */
  branches: Position[]
  branchTypes: string[]
  /** A start and an end for each arm of each branch, in order. */
  arms: Position[]
  /** By counter id: the index of its row, or -1. */
  targets: Targets
  unreported?: UnreportedLayout
}

export interface UnreportedLayout extends UnreportedLinks {
  layout: Layout
}

/**
 * Tells which items need a counter: those that feed a reported or an unreported row. Only the sign of each number has a
 * meaning.
 */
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
