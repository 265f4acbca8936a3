import { groupBy } from '../support/collections'
import type { Span } from '../syntax/node'
import type { Unit, Units } from './units'

/** An item of the source. */
export interface Written extends Span {
  /** Items of different types never pair. */
  type?: string
  armCount?: number
  /** An offset in its unit. */
  place: number
  /** It may well have no counter, as under an ignore hint. */
  isOptional: boolean
}

/** An item of the compiled code. */
export interface Found {
  type?: string
  armCount?: number
  /** Where its start is mapped to, and an offset in its unit. Undefined where the map says nothing useful. */
  start: number | undefined
  place: number | undefined
}

/**
 * Pairs the items of compiled code with those of its source. Their order is reliable where their columns are not, so
 * two lists of the same shape pair up in turn. Each method looks only at what is still unpaired.
 */
export class Pairs<W extends Written, F extends Found> {
  readonly partners = new Map<F, W>()
  private readonly taken = new Set<W>()

  constructor(
    /** In the order of the source. */
    private readonly written: W[],
    /** In the order of the compiled code. */
    private readonly found: F[],
    private readonly units: Units,
  ) {}

  get unpairedWritten(): W[] {
    return this.written.filter(item => !this.taken.has(item))
  }

  get unpairedFound(): F[] {
    return this.found.filter(item => !this.partners.has(item))
  }

  isTaken(written: W): boolean {
    return this.taken.has(written)
  }

  add(written: W, found: F): void {
    this.partners.set(found, written)
    this.taken.add(written)
  }

  /** Pairs a written item with the first that `partnerOf` takes for it. Later ones only borrow its place. */
  addFirst(partnerOf: (found: F) => W | undefined): void {
    for (const found of this.unpairedFound) {
      const written = partnerOf(found)
      if (written && !this.taken.has(written)) this.add(written, found)
    }
  }

  /** Pairs the items of each type within each unit. */
  addInUnits(): void {
    const foundIn = groupBy(this.unpairedFound, ({ place }) => (place === undefined ? place : this.units.at(place)))
    for (const [unit, inUnit] of groupBy(this.unpairedWritten, ({ place }) => this.units.at(place))) {
      for (const [type, written] of groupBy(inUnit, item => item.type)) {
        const found = foundIn.get(unit)?.filter(item => item.type === type) ?? []
        this.addInTurn(written, withoutTemplateCode(found, written.length, unit))
      }
    }
  }

  /** Pairs the items between two that are paired, where one of them has no place to find its unit by. */
  addInRuns(): void {
    const indexes = new Map(this.written.map((item, index) => [item, index]))
    let from = 0
    let run: F[] = []
    for (const found of [...this.found, undefined]) {
      const partner = found && this.partners.get(found)
      if (found && !partner) {
        run.push(found)
        continue
      }
      const unplaced = run.filter(({ place }) => place === undefined)
      if (unplaced.length) {
        const written = this.runFrom(from)
        if (!this.addInTurn(written, run)) this.addInTurn(written, unplaced)
      }
      if (partner) from = indexes.get(partner)! + 1
      run = []
    }
  }

  private runFrom(start: number): W[] {
    let end = start
    while (end < this.written.length && !this.taken.has(this.written[end]!)) end++
    return this.written.slice(start, end)
  }

  private addInTurn(all: W[], found: F[]): boolean {
    const fits = (written: W[]): boolean =>
      written.length === found.length && written.every((item, index) => couldBe(item, found[index]!))
    const written = [all, all.filter(({ isOptional }) => !isOptional)].find(fits)
    written?.forEach((item, index) => this.add(item, found[index]!))
    return written !== undefined
  }
}

/** A start without a mapping takes that of an earlier token. One beyond the item shows that code was reordered. */
function couldBe({ type, armCount, end }: Written, found: Found): boolean {
  return type === found.type && armCount === found.armCount && (found.start ?? -1) < end
}

/** A template's compiler wraps an expression in code of its own, but puts the body of a loop after it. */
function withoutTemplateCode<F>(found: F[], writtenCount: number, unit: Unit): F[] {
  if (!('isLoop' in unit)) return found
  return unit.isLoop ? found.slice(0, writtenCount) : found.slice(-writtenCount)
}
