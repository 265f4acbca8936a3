import type { Span } from '../../syntax/parsing/node'
import { lastAtMost } from '../../syntax/parsing/position'

/** Finds the items that start in a span. */
export class ItemIndex<Item extends { start: number }> {
  private readonly sorted: Item[]
  private readonly starts: number[]

  constructor(items: Item[]) {
    this.sorted = items.toSorted((a, b) => a.start - b.start)
    this.starts = this.sorted.map(({ start }) => start)
  }

  within({ start, end }: Span): Item[] {
    return this.sorted.slice(lastAtMost(this.starts, start - 1) + 1, lastAtMost(this.starts, end - 1) + 1)
  }

  at(offset: number): Item[] {
    return this.within({ start: offset, end: offset + 1 })
  }
}
