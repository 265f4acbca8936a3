import type { Span } from '../syntax/node'

export interface FunctionItem {
  name?: string
  decl: Span
  body: Span
}

export interface BranchItem extends Span {
  type: string
  /** The arm of a missing `else` has no span. */
  arms: (Span | undefined)[]
}

/** What Istanbul counts in a piece of code. */
export interface Items {
  statements: Span[]
  functions: FunctionItem[]
  branches: BranchItem[]
}

/** For each item of a module, a number that is negative when the item is not to be counted. */
export interface Targets {
  statements: number[]
  functions: number[]
  arms: number[][]
}
