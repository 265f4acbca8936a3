import type { Span } from '../../syntax/parsing/node'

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

export const NO_ITEMS: Items = { statements: [], functions: [], branches: [] }

/** The same items, with each start and end converted. */
export function withSpans({ statements, functions, branches }: Items, convert: (at: number) => number): Items {
  const moved = <Item extends Span>(item: Item): Item => ({
    ...item,
    start: convert(item.start),
    end: convert(item.end),
  })
  return {
    statements: statements.map(moved),
    functions: functions.map(({ name, decl, body }) => ({ name, decl: moved(decl), body: moved(body) })),
    branches: branches.map(branch => ({ ...moved(branch), arms: branch.arms.map(arm => arm && moved(arm)) })),
  }
}

/**
 * For each item of a module, the row of the layout that its counter feeds. It is negative when the item is not counted.
 */
export interface Targets {
  statements: number[]
  functions: number[]
  arms: number[][]
}
