import { groupBy } from '../../platform/support/collections'
import type { Span } from '../../syntax/parsing/node'
import type { MapUnit, MapUnits } from './map-units'

/** An item that the author wrote, waiting for a partner. */
export interface WrittenCandidate extends Span {
  /** Items of different types never pair. */
  type?: string
  armCount?: number
  /** An offset that tells which map unit the item is in. */
  place: number
  /** The item may well have no counter, as under an ignore hint. */
  isOptional: boolean
}

/**
 * An item of the compiled code, waiting for a partner. Its span covers all the source that it could count, by the
 * source map.
 */
export interface CompiledCandidate extends Span {
  type?: string
  armCount?: number
  /** An offset that tells which map unit the item is in. It is undefined where the source map says nothing useful. */
  place: number | undefined
}

/**
 * Pairs the items of compiled code with those of its source. The order of items is reliable where their columns are
 * not, so two lists of the same shape are paired entry by entry. Each method looks only at the items that are still
 * unpaired.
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
    private readonly mayPair: (written: W, found: F) => boolean,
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
    if (!this.mayPair(written, found)) return
    this.partners.set(found, written)
    this.taken.add(written)
  }

  /**
   * Pairs each compiled item with the written item that `partnerOf` names. When several name the same one, the first
   * gets it: the later ones are generated code that is mapped to the same place.
   */
  addFirst(partnerOf: (found: F) => W | undefined): void {
    for (const found of this.unpairedFound) {
      const written = partnerOf(found)
      if (written && !this.taken.has(written)) this.add(written, found)
    }
  }

  /**
   * Pairs each compiled item with the written item that `partnerOf` names, unless another compiled item names it too.
   */
  addOnly(partnerOf: (found: F) => W | undefined): void {
    for (const [written, [found, rival]] of groupBy(this.unpairedFound, partnerOf))
      if (written && !rival && !this.taken.has(written)) this.add(written, found!)
  }

  /** Pairs, in order, the items of one type that lie in the same map unit. */
  addInUnits(): void {
    const foundIn = groupBy(this.unpairedFound, ({ place }) => (place === undefined ? place : this.units.at(place)))
    for (const [unit, inUnit] of groupBy(this.unpairedWritten, ({ place }) => this.units.at(place))) {
      for (const [type, written] of groupBy(inUnit, item => item.type)) {
        const found = foundIn.get(unit)?.filter(item => item.type === type) ?? []
        this.addInTurn(written, withoutTemplateCode(found, written.length, unit), startsInTime)
      }
    }
  }

  /**
   * Pairs, in order, the unpaired items that lie between the same two pairs, even if the source map puts them in other
   * units.
   */
  addInRuns(): void {
    this.addRuns(() => true)
  }

  /** Like `addInRuns`, but only for compiled items that have no source location. */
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
      // If the two lists differ, generated code such as an enum's may stand among them. So the compiled items that
      // overlap no written one are dropped, and it is tried again.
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

/**
 * Whether a compiled item starts before the written one ends. Unmapped code takes the place of an earlier token, so a
 * start may be too early. A start that is too late shows that code was reordered.
 */
const startsInTime = (written: Span, found: Span): boolean => found.start < written.end

const overlaps = (written: Span, found: Span): boolean => startsInTime(written, found) && found.end > written.start

/**
 * Drops the items that a template's compiler added to a unit. Its own code comes before the author's expression, except
 * for a loop, whose body comes after it.
 */
function withoutTemplateCode<F>(found: F[], writtenCount: number, unit: MapUnit): F[] {
  if (!('isLoop' in unit)) return found
  return unit.isLoop ? found.slice(0, writtenCount) : found.slice(-writtenCount)
}
