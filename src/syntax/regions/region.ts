import type { Node, Span } from '../parsing/node'

/** Which of the two arms of an `if` a region is. */
export interface IfChoice {
  statement: Node
  /** From the `if` to its test. */
  head: Span
  arm: 0 | 1
}

/** Which of the two arms of a `v-if` or `{#if}` a region is. */
export interface MarkupChoice {
  condition: Span
  /** The span that a compiler may map the branch to. */
  head: Span
  /**
   * The start of the element. A compiler may map the first arm to anywhere from here on, even when it does not map the
   * branch.
   */
  elementStart?: number
  /** How many `?:` the head holds. Their branches are mapped to the head too, and must not be mistaken for this one. */
  ternaries: number
  /** Where the first arm ends. */
  firstEnd: number
  arm: 0 | 1
}

export type Choice = IfChoice | MarkupChoice

/**
 * The span that a compiler may map the function for a piece of markup to. Functions in the spans `apart` belong to
 * other markup.
 */
export interface Holder extends Span {
  apart: Span[]
}

export type Shape =
  /**
   * Code that runs whenever its parent does, or with `isCached` only the first time. The module itself is such a
   * region, without a parent.
   */
  | { kind: 'same'; isCached?: boolean }
  /**
   * A statement. Istanbul starts its item at `valueStart`. With `isDeclaration`, such as a class or `let a`, Istanbul
   * has no item for it.
   */
  | { kind: 'statement'; node: Node; valueStart: number; isDeclaration: boolean }
  | { kind: 'function'; node: Node; bodyStart: number; isDeclaration: boolean; isGenerator: boolean }
  /**
   * An arm of the expression, default value or `switch` that `branch` is. `node` is the first node in the arm that has
   * a counter.
   */
  | { kind: 'arm'; node: Node; branch: Node }
  /** The code that the short circuit at `node` skips when it stops. */
  | { kind: 'went-on'; node: Node }
  /** The body of the `if`, `else`, loop or `catch` that `owner` is. */
  | { kind: 'block'; owner: Node; choice?: IfChoice }
  /**
   * Markup that is rendered as a whole, or an inline event handler. A compiler may map its statements to anywhere up to
   * `reach`. With `isStrict`, the compiler maps other code to its start as well, so that all statements there must have
   * run.
   */
  | { kind: 'markup'; choice?: MarkupChoice; holder?: Holder; whyMissed?: string; reach?: number; isStrict?: boolean }
  /** What a loop evaluates after a round that it did not leave early, such as `i++`. */
  | { kind: 'repeat'; loop: Node; body: Region; label?: string }
  /** The `x` of `case x:`, when the previous case can fall through. A hit on this case does not prove that `x` ran. */
  | { kind: 'case-test'; statement: Region; cases: Node[]; index: number }
  /** Source that could not be parsed. */
  | { kind: 'opaque' }

/**
 * A piece of a source that runs as a whole or not at all, apart from the regions nested in it. Its span is in offsets.
 */
export type Region = Span &
  Shape & {
    /** The region cannot run unless this one does. */
    parent: Region | undefined
    children: Region[]
    /**
     * The region holds nothing that could fail, such as a lone literal, so a compiler may leave it without a counter.
     */
    isInert?: boolean
  }

export type StatementRegion = Region & { kind: 'statement' }
export type FunctionRegion = Region & { kind: 'function' }

export const isStatementRegion = (region: Region): region is StatementRegion => region.kind === 'statement'

/** Collects regions while a tree is visited in pre-order. Where two overlap, the later one owns the text. */
export class RegionList {
  readonly regions: Region[] = []
  private readonly placed = new Map<Node, Region>()

  add(parent: Region | undefined, { start, end }: Span, shape: Shape & { isInert?: boolean }): Region {
    const region: Region = { start, end, ...shape, parent, children: [] }
    parent?.children.push(region)
    this.regions.push(region)
    return region
  }

  /** Adds a region for a node. */
  wrap(parent: Region, node: Node, shape: Shape & { isInert?: boolean }): Region {
    return this.place([node], this.add(parent, node, shape))
  }

  /** Records that some nodes, and all nodes inside them, are in a region. */
  place(nodes: Node[], region: Region): Region {
    for (const node of nodes) this.placed.set(node, region)
    return region
  }

  regionOf(node: Node | undefined): Region | undefined {
    return node && this.placed.get(node)
  }
}
