import { contains, type Node, type Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { lastAtMost } from '../../syntax/parsing/position'
import { templateExpressionsIn, type TemplateExpression } from '../../syntax/parsing/template-expressions'
import type { Region, StatementRegion } from '../../syntax/regions/region'
import type { Regions } from '../../syntax/regions/regions'
import type { CountedItem } from './counted-items'
import type { WrittenItems } from './written-items'

/**
 * The smallest piece of a source that a source map can be trusted to find. It is a statement without the statements
 * inside it, an expression in a template, the `key` of a JSX element, or else the whole module.
 */
export type MapUnit = Region | TemplateExpression | Node

const BEFORE_VALUE = /\(|\s+|\/\*[^]*?\*\/|\/\/.*/y

/** Tells which unit of the source a mapped offset lies in, and whether that offset can be trusted. */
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

  /**
   * Returns the first token or function at or after an offset, skipping `(` and comments. Compilers drop and add
   * parentheses, so two starts are the same when this gives the same offset.
   */
  tokenAt(offset: number): number {
    let token = offset
    for (BEFORE_VALUE.lastIndex = offset; !this.functionStarts.has(token) && BEFORE_VALUE.test(this.original.text);)
      token = BEFORE_VALUE.lastIndex
    return token
  }

  /**
   * Whether an offset says nothing about where code was written. SWC maps every use of a `const enum` member to the
   * value in its declaration.
   */
  isMisleading(offset: number): boolean {
    return offset < 0 || (this.isInEnum(offset) && /=\s*$/.test(this.textBefore(offset)))
  }

  /**
   * Returns an offset in the unit where an item was written: its start, or else its end. Returns undefined if both are
   * misleading.
   */
  placeOf({ start, end }: CountedItem): number | undefined {
    if (!this.isMisleading(start)) return start
    // A source map puts an end at the next token, so this steps back to the item's own last character.
    const last = end - 1 - /[\s;,]*$/.exec(this.textBefore(end))![0].length
    return last < 0 || this.isInEnum(last) ? undefined : last
  }

  /**
   * Returns the widest span of source that an item could count, given the offsets that its parts are mapped to. A
   * misleading offset makes the span unbounded.
   */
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
