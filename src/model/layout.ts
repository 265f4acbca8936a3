import type { Position } from '../syntax/position'
import type { Targets } from './items'

/** The start and end of the arm of a missing `else`. */
export const NOWHERE = -1

export type StatementRow = [source: number, start: Position, end: Position]
export type FunctionRow = [
  source: number,
  name: string,
  declStart: Position,
  declEnd: Position,
  start: Position,
  end: Position,
]
/** `arms` is a start and an end for each arm. */
export type BranchRow = [source: number, type: string, start: Position, end: Position, arms: Position[]]

/** Where a module's items are in the original sources, and which of them each counter feeds. Plain JSON. */
export interface Layout {
  sources: string[]
  statements: StatementRow[]
  functions: FunctionRow[]
  branches: BranchRow[]
  /** By counter id: the index of its row, or -1. Arms are numbered through all branches. */
  targets: Targets
}

export const isEmptyLayout = (layout: Layout): boolean =>
  !layout.statements.length && !layout.functions.length && !layout.branches.length

export function sourcesWithItems({ sources, statements, functions, branches }: Layout): string[] {
  const used = new Set<number>()
  for (const rows of [statements, functions, branches]) for (const row of rows) used.add(row[0])
  return sources.filter((_, source) => used.has(source))
}
