import { groupBy } from '../support/collections'
import type { Span } from '../syntax/node'
import type { MapUnit, MapUnits } from './map-units'

/** An item of the source. */
export interface WrittenCandidate extends Span {
  /** Items of different types never pair. */
  type?: string
  armCount?: number
  /** An offset in its unit. */
  place: number
  /** It may well have no counter, as under an ignore hint. */
  isOptional: boolean
}

/** An item of the compiled code. Its span takes in all that it may count, by the source map. */
export interface CompiledCandidate extends Span {
  type?: string
  armCount?: number
  /** An offset in its unit. Undefined where the map says nothing useful. */
  place: number | undefined
}

/**
 * Pairs the items of compiled code with those of its source. Their order is reliable where their columns are not, so
 * two lists of the same shape pair up in turn. Each method looks only at what is still unpaired.
 */
export class Pairs<W extends WrittenCandidate, F extends CompiledCandidate> {
  readonly partners = new Map<F, W>()
  private readonly taken = new Set<W>()

  constructor(
    /** In the order of the source. */
    private readonly written: W[],
    /** In the order of the compiled code. */
    private readonly found: F[],
    private readonly units: MapUnits,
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

  /** Pairs a written item with the one that `partnerOf` takes for it, if there is just one. */
  addOnly(partnerOf: (found: F) => W | undefined): void {
    for (const [written, [found, rival]] of groupBy(this.unpairedFound, partnerOf))
      if (written && !rival && !this.taken.has(written)) this.add(written, found!)
  }

  /** Pairs the items of each type within each unit. */
  addInUnits(): void {
    const foundIn = groupBy(this.unpairedFound, ({ place }) => (place === undefined ? place : this.units.at(place)))
    for (const [unit, inUnit] of groupBy(this.unpairedWritten, ({ place }) => this.units.at(place))) {
      for (const [type, written] of groupBy(inUnit, item => item.type)) {
        const found = foundIn.get(unit)?.filter(item => item.type === type) ?? []
        this.addInTurn(written, withoutTemplateCode(found, written.length, unit), startsInTime)
      }
    }
  }

  /** Pairs the items between two that are paired, even if the source map puts them in other units. */
  addInRuns(): void {
    this.addRuns(() => true)
  }

  /** Likewise for the items that have no place at all, passing over any generated ones among them. */
  addUnplaced(): void {
    this.addRuns(({ place }) => place === undefined)
  }

  private addRuns(isWanted: (found: F) => boolean): void {
    const indexes = new Map(this.written.map((item, index) => [item, index]))
    let from = 0
    let run: F[] = []
    for (const found of [...this.found, undefined]) {
      const partner = found && this.partners.get(found)
      if (found && !partner) {
        if (isWanted(found)) run.push(found)
        continue
      }
      const written = run.length ? this.runFrom(from) : []
      // Generated code, such as that of an enum, may stand between the same two items.
      if (written.length && !this.addInTurn(written, run, overlaps))
        this.addInTurn(
          written,
          run.filter(item => written.some(other => overlaps(other, item))),
          overlaps,
        )
      if (partner) from = indexes.get(partner)! + 1
      run = []
    }
  }

  private runFrom(start: number): W[] {
    let end = start
    while (end < this.written.length && !this.taken.has(this.written[end]!)) end++
    return this.written.slice(start, end)
  }

  private addInTurn(all: W[], found: F[], couldBe: (written: W, found: F) => boolean): boolean {
    const fits = (item: W, index: number): boolean =>
      item.type === found[index]!.type && item.armCount === found[index]!.armCount && couldBe(item, found[index]!)
    const written = [all, all.filter(({ isOptional }) => !isOptional)].find(
      list => list.length === found.length && list.every(fits),
    )
    written?.forEach((item, index) => this.add(item, found[index]!))
    return written !== undefined
  }
}

/** Code without a mapping takes that of an earlier token. A start beyond the item shows that code was reordered. */
const startsInTime = (written: Span, found: Span): boolean => found.start < written.end

const overlaps = (written: Span, found: Span): boolean => startsInTime(written, found) && found.end > written.start

/** A template's compiler wraps an expression in code of its own, but puts the body of a loop after it. */
function withoutTemplateCode<F>(found: F[], writtenCount: number, unit: MapUnit): F[] {
  if (!('isLoop' in unit)) return found
  return unit.isLoop ? found.slice(0, writtenCount) : found.slice(-writtenCount)
}
