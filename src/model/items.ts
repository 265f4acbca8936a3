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
  /** Istanbul does not count this code, so the item is never reported. Such items come after all others in the list. */
  isAdded?: boolean
  /** The item is the body of a private method. It counts the method's calls, which Istanbul does not. */
  isEntry?: boolean
  /** The item is code that a short circuit skips when it stops, such as the right side of `??=`. */
  isSkippable?: boolean
}

/** What Istanbul counts in a piece of code. */
export interface Items {
  statements: StatementItem[]
  functions: FunctionItem[]
  branches: BranchItem[]
}

/**
 * For each item of a module, the row of the layout that its counter feeds. It is negative when the item is not counted.
 */
export interface Targets {
  statements: number[]
  functions: number[]
  arms: number[][]
}
