import type { BranchItem, FunctionItem, Items, StatementItem } from '../../record/model/items'
import { bySpan, type Span } from '../../syntax/parsing/node'

/** A function body. It fetches the counters once, into a local variable. */
export interface FunctionScope {
  at: number
  /** The body holds only directives, such as 'use strict', and the last of them may lack its semicolon. */
  afterDirective: boolean
  /** The function is async or a generator, so it may go on during a later test than the one that called it. */
  canPause: boolean
  /** For an arrow with an expression body, which has to become a block: where that block ends. */
  arrowEnd?: number
}

/**
 * Where a counter stands, which decides how it reaches the counters. `detached` (a field's value) and `parameter` (a
 * default value) are in a function's or class's text but outside any body, so they have no local variable, and may run
 * in a realm without the module.
 */
export type Scope = FunctionScope | 'module' | 'detached' | 'parameter'

/** Where a counter goes. */
export type CounterSite =
  /**
   * The counter is a statement of its own at `at`. `braces` is a body without braces that has to become a block to hold
   * it.
   */
  | { kind: 'statement'; scope: Scope; at: number; braces?: Span }
  /** The counter goes before a value. */
  | {
      kind: 'value'
      scope: Scope
      start: number
      end: number
      /** The name that JavaScript would infer for an anonymous function there. */
      name?: string
      isSequence?: boolean
      /** The operand that is evaluated first. Solid's compiler needs the counter there, not around the condition. */
      lead?: Span
      /** The start of a statement that evaluates this first, as `return a && b` does `a`. They share a counter. */
      opens?: number
    }
  /** The counter goes around a value that is only used as a condition, and counts when that is `isTrue`. */
  | { kind: 'truth'; scope: Scope; start: number; end: number; isTrue: boolean }
  /** The counter goes in an `else` that is added to the `if` at `start`..`end`. */
  | { kind: 'else'; scope: Scope; start: number; end: number; braces?: Span }
  /** The counter goes in a wrapper function that replaces the function at `start`..`end`, and calls it. */
  | { kind: 'callee'; scope: Scope; start: number; end: number }
  /** The counter goes after the module's last statement, which ends at `at`. */
  | { kind: 'end'; scope: 'module'; at: number }
  /** The counter goes in an empty list of arguments, which ends at `at`. */
  | { kind: 'arguments'; scope: Scope; at: number }
  /** The counter goes in a private field of its own, before the field at `at`. */
  | { kind: 'field'; scope: Scope; at: number; isStatic: boolean }

/** How a short circuit is counted. `whole` is the nearest expression around it that can be wrapped. */
export type LinkSite =
  | { kind: 'member'; object: Span }
  | { kind: 'call'; whole: Span | undefined; argumentsStart: number }
  | { kind: 'assignment'; whole: Span; value: Span; name: string | undefined }

/**
 * The slots of a short circuit's two arms. `passedOver` is the flag that says that this link was skipped, and
 * `nextPassedOver` is that flag of the next link in the chain.
 */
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
  /** With `shortCircuits`, the links of each chain such as `a?.b?.c`, left to right. */
  chains: { branch: BranchItem; site: LinkSite }[][]
  /** Where the module's first statement after its directives starts. */
  bodyStart: number
  bodyEnd: number
  /** Maps the end to the start of each statement and field that relies on automatic semicolon insertion. */
  openEnds: Map<number, number>
  /**
   * The starts of expression statements that follow a statement without a semicolon. A `(` inserted there would
   * continue that statement.
   */
  exposedStarts: Set<number>
  /** The lists in the tree that the plan was made from. */
  nodeLists: unknown[][]
}

/**
 * Takes a plan's tree apart, once nothing needs it. After some large modules, V8 makes a parser's lists in its old
 * generation. There a dead list keeps its nodes alive until the next full collection, so they would all be moved there.
 */
export function releaseTree({ nodeLists }: Plan): void {
  for (const list of nodeLists) list.length = 0
}

/**
 * Gives a plan the items that an engine found, and the statements that this package adds. They are put in source order,
 * outermost first, so that ids do not depend on the shape of the tree.
 */
export function withItems(plan: Plan, found: Pick<Plan, keyof Items>, added: Plan['statements']): Plan {
  return {
    ...plan,
    statements: found.statements.sort(bySpan).concat(added.sort(bySpan)),
    functions: found.functions.sort((a, b) => a.decl.start - b.decl.start),
    branches: found.branches.filter(({ arms }) => arms.length).sort(bySpan),
  }
}
