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

export interface StatementItem extends Span {
  /** Istanbul does not count it, so it is never reported. These come after all others. */
  isAdded?: boolean
  /** It is the body of a private method, whose calls Istanbul does not count. */
  isEntry?: boolean
}

/** What Istanbul counts in a piece of code. */
export interface Items {
  statements: StatementItem[]
  functions: FunctionItem[]
  branches: BranchItem[]
}

/** For each item of a module, a number that is negative when the item is not to be counted. */
export interface Targets {
  statements: number[]
  functions: number[]
  arms: number[][]
}
