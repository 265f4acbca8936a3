import { ItemIndex } from '../../../lines/pairing/item-index'
import { bySpan, spanOf, type Span } from '../../../syntax/parsing/node'
import { lastAtMost } from '../../../syntax/parsing/position'
import type { CounterSite, Plan } from '../../instrument/plan'

/** A mapping, from an offset of the compiled code to the `start` of a token in the source. */
export interface Token {
  compiled: number
  start: number
}

/** A compiled statement, or an arm of a branch. */
export interface CompiledHolder extends Span {
  kind: 'statements' | 'branches'
  id: number
  site: CounterSite
  outer?: CompiledHolder
}

/** Finds the compiled items that hold the tokens of a source. */
export class CompiledTokens {
  private readonly index: ItemIndex<Token>
  private readonly holders: CompiledHolder[]
  private readonly starts: number[]

  constructor(
    readonly code: string,
    readonly plan: Plan,
    readonly all: Token[],
  ) {
    this.index = new ItemIndex(all)
    this.holders = [
      ...plan.statements.map((item, id): CompiledHolder => ({
        ...spanOf(item),
        kind: 'statements',
        id,
        site: item.site,
      })),
      ...plan.branches.flatMap(({ type, arms, sites }, id) =>
        (type === 'if' ? [] : sites).map((site, arm): CompiledHolder => ({
          ...spanOf(arms[arm]!),
          kind: 'branches',
          id,
          site,
        })),
      ),
    ].sort(bySpan)
    this.starts = this.holders.map(({ start }) => start)
    this.holders.forEach((holder, index) => (holder.outer = innermost(this.holders[index - 1], holder.start)))
  }

  /** Where the first mapped token of some source is in the compiled code, which may have several copies of it. */
  copiesOf(value: Span): number[] {
    const inside = this.index.within(value)
    return inside.filter(({ start }) => start === inside[0]!.start).map(({ compiled }) => compiled)
  }

  holderAt(offset: number): CompiledHolder | undefined {
    return innermost(this.holders[lastAtMost(this.starts, offset)], offset)
  }
}

function innermost(last: CompiledHolder | undefined, offset: number): CompiledHolder | undefined {
  let holder = last
  while (holder && holder.end <= offset) holder = holder.outer
  return holder
}
