import type { Region, StatementRegion } from '../regions/region'
import type { Regions } from '../regions/regions'
import { contains, type Node, type Span } from '../syntax/node'
import type { Original } from '../syntax/original'
import { lastAtMost } from '../syntax/position'
import { templateExpressionsIn, type TemplateExpression } from '../syntax/template-expressions'
import type { CountedItem } from './counted-items'
import type { WrittenItems } from './written-items'

/**
 * The piece of a source that a source map can be trusted to find: a statement less those inside it, an expression in
 * a template, the `key` of a JSX element, or else the module.
 */
export type MapUnit = Region | TemplateExpression | Node

const BEFORE_VALUE = /\(|\s+|\/\*[^]*?\*\/|\/\/.*/y

/** Says what a mapped offset shows about where an item was written. */
export class MapUnits {
  private readonly expressions: TemplateExpression[]
  private readonly expressionStarts: number[]
  private readonly functionStarts: Set<number>

  constructor(
    private readonly original: Original,
    private readonly regions: Regions,
    private readonly writtenItems: WrittenItems,
  ) {
    this.expressions = original.root?.type === 'Component' ? templateExpressionsIn(original.root) : []
    this.functionStarts = new Set(writtenItems.functions.map(({ start }) => start))
    this.expressions.sort((a, b) => a.start - b.start)
    this.expressionStarts = this.expressions.map(({ start }) => start)
  }

  at(offset: number): MapUnit {
    const expression = this.expressions[lastAtMost(this.expressionStarts, offset)]
    if (expression && contains(expression, offset)) return expression
    const statement = this.statementAt(offset) ?? this.regions.module
    return this.writtenItems.keys.findLast(key => contains(key, offset) && key.start > statement.start) ?? statement
  }

  statementAt(offset: number): StatementRegion | undefined {
    let region: Region | undefined = this.regions.ownerAt(offset)
    while (region && region.kind !== 'statement' && region.kind !== 'markup') region = region.parent
    return region?.kind === 'statement' ? region : undefined
  }

  touchesJsx({ start, end }: Span): boolean {
    return this.writtenItems.jsxValues.some(value => value.start < end && start < value.end)
  }

  /** Compilers drop and add parentheses, so two starts are the same if they lead to the same token or function. */
  tokenAt(offset: number): number {
    let token = offset
    for (BEFORE_VALUE.lastIndex = offset; !this.functionStarts.has(token) && BEFORE_VALUE.test(this.original.text);)
      token = BEFORE_VALUE.lastIndex
    return token
  }

  /** SWC maps a member of a `const enum`, wherever it is used, to the value in its declaration. */
  isMisleading(offset: number): boolean {
    return offset < 0 || (this.isInEnum(offset) && /=\s*$/.test(this.textBefore(offset)))
  }

  /** An offset in the unit of an item, if it has one that is not misleading. */
  placeOf({ start, end }: CountedItem): number | undefined {
    if (!this.isMisleading(start)) return start
    // An end is mapped to the next token.
    const last = end - 1 - /[\s;,]*$/.exec(this.textBefore(end))![0].length
    return last < 0 || this.isInEnum(last) ? undefined : last
  }

  /** What an item may count that is mapped to some starts and to an end. */
  extentOf(starts: number[], end: number): Span {
    const isSure = !starts.some(start => this.isMisleading(start))
    const isEndSure = end > starts[0]! && !this.isInEnum(end - 1)
    return { start: isSure ? Math.min(...starts) : -1, end: isEndSure && isSure ? end : Infinity }
  }

  private isInEnum(offset: number): boolean {
    return this.writtenItems.enums.some(declaration => declaration.const === true && contains(declaration, offset))
  }

  private textBefore(offset: number): string {
    return this.original.text.slice(Math.max(0, offset - 200), offset)
  }
}
