import type { BranchItem, FunctionItem, Items, StatementItem } from '../model/items'
import { bySpan, type Span } from '../syntax/node'

/** A function body. It fetches the counters once, into a local variable. */
export interface FunctionScope {
  at: number
  /** The body holds only directives, the last of which may lack its semicolon. */
  afterDirective: boolean
  /** For an arrow with an expression body, which has to become a block: where that block ends. */
  arrowEnd?: number
}

/**
 * `detached` and `parameter` code is part of a function's or class's text but outside any function body,
 * so it can reach neither a local variable nor, in another realm, the module.
 */
export type Scope = FunctionScope | 'module' | 'detached' | 'parameter'

/** Where a counter goes. */
export type CounterSite =
  /** A statement of its own at `at`. `braces` is a lone body that has to become a block to hold it. */
  | { kind: 'statement'; scope: Scope; at: number; braces?: Span }
  /**
   * Before a value. `name` is the one that the language would infer for it. `lead` is the part that is evaluated
   * first, where a counter leaves the conditions around it as Solid's compiler expects them. `opens` is
   * the place of a statement that evaluates the value before anything else.
   */
  | {
      kind: 'value'
      scope: Scope
      start: number
      end: number
      name?: string
      isSequence?: boolean
      lead?: Span
      opens?: number
    }
  /** In an `else` added to the `if` at `start`..`end`. */
  | { kind: 'else'; scope: Scope; start: number; end: number; braces?: Span }
  /** In a function that takes the place of the one at `start`..`end`, and calls it. */
  | { kind: 'callee'; scope: Scope; start: number; end: number }
  /** In a private field of its own, before the field at `at`. */
  | { kind: 'field'; scope: Scope; at: number; isStatic: boolean }

/** How a short circuit is counted. `whole` is the nearest expression around it that can be wrapped. */
export type LinkSite =
  | { kind: 'member'; object: Span }
  | { kind: 'call'; whole: Span | undefined; argumentsStart: number }
  | { kind: 'assignment'; whole: Span; value: Span; name: string | undefined }

/** The slots of a short circuit's arms, and those that flag it, or the next one in its chain, as passed over. */
export interface LinkSlots {
  stopped: number
  wentOn: number
  passedOver?: number
  nextPassedOver?: number
}

/** The items of a module, in offsets, each with the site of its counter. */
export interface Plan extends Items {
  statements: (StatementItem & { site: CounterSite })[]
  functions: (FunctionItem & { site: CounterSite })[]
  branches: (BranchItem & { sites: CounterSite[] })[]
  /** With `shortCircuits`, those of each expression, left to right. */
  chains: { branch: BranchItem; site: LinkSite }[][]
  /** Where the module's first statement after its directives starts. */
  bodyStart: number
  /** End to start, for statements and fields that rely on automatic semicolon insertion. */
  openEnds: Map<number, number>
  /** Starts of expression statements that follow one of those. */
  exposedStarts: Set<number>
}

/** Puts items in source order, outermost first, so that ids do not depend on the shape of the tree. */
export function sortPlan(plan: Plan): Plan {
  plan.statements.sort((a, b) => Number(a.isAdded ?? false) - Number(b.isAdded ?? false) || bySpan(a, b))
  plan.functions.sort((a, b) => a.decl.start - b.decl.start)
  plan.branches.sort(bySpan)
  return plan
}
