import { getOrCreate } from '../../platform/support/collections'
import type { TestCatalog, TestRun } from '../model/test-catalog'

/** A catalog's tests in an order that does not depend on which worker finished first. */
export interface SortedTests {
  tests: TestRun[]
  /** By a test's number in the catalog, its index in `tests`. */
  ranks: number[]
}

/** How the numbers of tests are stored: by their ranks, as they are, or not at all. */
export type Numbering = SortedTests | 'as-numbered' | undefined

export function sortTests({ tests }: TestCatalog): SortedTests {
  const keys = tests.map(test => JSON.stringify(test))
  const order = keys.map((_, number) => number).sort((a, b) => (keys[a]! < keys[b]! ? -1 : 1))
  const ranks: number[] = []
  order.forEach((number, rank) => (ranks[number] = rank))
  return { tests: order.map(number => tests[number]!), ranks }
}

/**
 * Stores each distinct set of tests once. A set is a sorted list of indexes, each written as its difference from the
 * one before.
 */
export class TestSets {
  private readonly indexes = new Map<string, number>()
  /** The items of a result that was read share their lists. */
  private readonly stepsOfLists = new Map<number[], string>()

  constructor(private readonly sorted: Numbering) {}

  get areRecorded(): boolean {
    return this.sorted !== undefined
  }

  indexOf(numbers: number[] | undefined): number {
    const { sorted } = this
    const steps =
      numbers && sorted ? getOrCreate(this.stepsOfLists, numbers, () => toSteps(numbers, sorted).join()) : ''
    return getOrCreate(this.indexes, steps, () => this.indexes.size)
  }

  toSteps(): number[][] {
    return Array.from(this.indexes.keys(), steps => (steps ? steps.split(',').map(Number) : []))
  }
}

export function toSteps(numbers: Iterable<number>, by: NonNullable<Numbering>): number[] {
  const sorted = Uint32Array.from(numbers, number => (by === 'as-numbered' ? number : by.ranks[number]!)).sort()
  return Array.from(sorted, (rank, index) => rank - (sorted[index - 1] ?? 0))
}

export function fromSteps(steps: number[]): number[] {
  let rank = 0
  return steps.map(step => (rank += step))
}
