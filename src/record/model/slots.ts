// Adds up counts that are stored by slot, as workers keep them.
import type { SlotMap } from '../../platform/runtime/counters-key'
import type { Counts } from './istanbul-data'
import type { Layout } from './layout'

const COMMA = 44
const ZERO = 48

/**
 * Adds comma-separated counts to the totals of their slots. It parses them by hand because it runs for each module of
 * each test file.
 */
export function addCounts(totals: number[], counts: string): number[] {
  for (let index = 0, slot = 0, count = 0; counts && index <= counts.length; index++) {
    const code = index < counts.length ? counts.charCodeAt(index) : COMMA
    if (code !== COMMA) {
      count = count * 10 + (code - ZERO)
    } else {
      totals[slot] = (totals[slot] ?? 0) + count
      slot++
      count = 0
    }
  }
  return totals
}

/** Returns the slot of each function, and the slots of each branch's arms. An item without a counter has -1. */
export function parseSlotMap({ functions, branches }: Pick<SlotMap, 'functions' | 'branches'>): {
  functions: number[]
  arms: number[][]
} {
  const slotsIn = (text: string, separator: string): number[] => text.split(separator).map(slot => (slot ? +slot : -1))
  return { functions: slotsIn(functions, ','), arms: branches.split(',').map(arms => slotsIn(arms, '.')) }
}

export function addSlots(counts: Counts, { targets, unreported }: Layout, slotMap: SlotMap, slots: number[]): void {
  if (unreported) addSlots(counts.unreported!, unreported.layout, slotMap, slots)
  const add = (totals: Float64Array, row: number, slot: number): void => {
    if (row >= 0) totals[row]! += slots[slot] ?? 0
  }
  const { functions, arms } = parseSlotMap(slotMap)
  targets.statements.forEach((row, slot) => add(counts.statements, row, slot))
  targets.functions.forEach((row, id) => add(counts.functions, row, functions[id]!))
  targets.arms.forEach((rows, id) => rows.forEach((row, arm) => add(counts.arms, row, arms[id]![arm]!)))
}
