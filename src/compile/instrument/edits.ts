/** When several insertions open at one offset, they are written in this order. */
export const OPEN = { preamble: 0, brace: 1, scope: 2, counter: 3, impliedReturn: 4, separator: 5, value: 6 } as const
/** When several insertions close one span, they are written in this order. */
export const CLOSE = { value: 0, semicolon: 1, else: 2, brace: 3 } as const

export interface Edit {
  at: number
  text: string
  closes: boolean
  rank: number
  /** The other end of the span that the text opens or closes. */
  partner: number
  order: number
}

/** Insertions into a text that nest properly whatever order they are added in. */
export class Edits {
  private readonly edits: Edit[] = []

  open(at: number, rank: number, text: string, end = at): void {
    this.edits.push({ at, text, closes: false, rank, partner: end, order: this.edits.length })
  }

  close(at: number, rank: number, text: string, start: number): void {
    this.edits.push({ at, text, closes: true, rank, partner: start, order: this.edits.length })
  }

  /** At one offset, inner spans close first and outer spans open first. */
  sorted(): Edit[] {
    return this.edits.sort(
      (a, b) =>
        a.at - b.at ||
        +b.closes - +a.closes ||
        (a.closes
          ? b.partner - a.partner || a.rank - b.rank || b.order - a.order
          : a.rank - b.rank || b.partner - a.partner),
    )
  }
}
