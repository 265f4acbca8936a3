import type { Node, Span } from '../syntax/node'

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
  /** Where the branch may be mapped to. */
  head: Span
  /** From here on, its first arm may be mapped although the branch itself is not. */
  elementStart?: number
  /** How many conditional expressions the head holds, which are mapped there too. */
  ternaries: number
  /** Where the first arm ends. */
  firstEnd: number
  arm: 0 | 1
}

export type Choice = IfChoice | MarkupChoice

/** Where a compiler maps the function that it makes of a piece of markup. */
export interface Holder extends Span {
  apart: Span[]
}

export type Shape =
  /** Runs whenever its parent does, or with `isCached` the first time. The module is one, without a parent. */
  | { kind: 'same'; isCached?: boolean }
  /** `valueStart` is where Istanbul starts it. Istanbul has no item for a declaration without a value, or a class. */
  | { kind: 'statement'; node: Node; valueStart: number; isDeclaration: boolean }
  | { kind: 'function'; node: Node; bodyStart: number; isDeclaration: boolean; isGenerator: boolean }
  /** An arm of an expression, a default value or a `case` in `branch`. `node` is the first of it to be counted. */
  | { kind: 'arm'; node: Node; branch: Node }
  /** What the short circuit at `node` passes over. */
  | { kind: 'went-on'; node: Node }
  /** The inside of the `if`, `else`, loop or `catch` that `owner` is. */
  | { kind: 'block'; owner: Node; choice?: IfChoice }
  /**
   * Rendered as a whole, or an inline event handler. Its statements may be mapped as far as `reach`.
   * With `isStrict`, a compiler maps code of its own to where it starts.
   */
  | { kind: 'markup'; choice?: MarkupChoice; holder?: Holder; whyMissed?: string; reach?: number; isStrict?: boolean }
  /** What a loop evaluates after a round that is not left early. */
  | { kind: 'repeat'; loop: Node; body: Region; label?: string }
  /** The test of a `case` that the one before it can fall into. */
  | { kind: 'case-test'; statement: Region; cases: Node[]; index: number }
  /** Source that could not be parsed. */
  | { kind: 'opaque' }

/** A piece of a source that runs as a whole or not at all, nested regions aside. In offsets. */
export type Region = Span &
  Shape & {
    /** The region cannot run unless this one does. */
    parent: Region | undefined
    children: Region[]
    /** It holds nothing that could fail, so a compiler may leave nothing of it to count. */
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

  /** Says that nodes, and what is in them, stand in a region. */
  place(nodes: Node[], region: Region): Region {
    for (const node of nodes) this.placed.set(node, region)
    return region
  }

  regionOf(node: Node | undefined): Region | undefined {
    return node && this.placed.get(node)
  }
}
