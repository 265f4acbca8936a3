// A module puts its counters in the store under a key that says all there is to know of them. One string costs a worker
// much less to compile than an object or a list of arguments, and it is taken apart only when hits are read.
import { parseInt, split } from './built-ins'

/** Says which slot counts which item. It is kept as text, since a worker rarely needs to parse it. */
export interface SlotMap {
  /** The number of statements. Statement `n` counts in slot `n`. */
  statements: number
  /** The slot of each function, comma-separated. A function often shares that of its first statement. */
  functions: string
  /** The slots of each branch's arms, joined by dots, comma-separated. */
  branches: string
}

export interface CountersKey extends SlotMap {
  /** The id of the module's variant. */
  id: string
  /** The number of slots. */
  size: number
  moduleId: string
}

/** The module's id comes last, as it alone may contain spaces. */
export function writeKey({ id, size, statements, functions, branches, moduleId }: CountersKey): string {
  return `${size} ${id} ${statements} ${functions} ${branches} ${moduleId}`
}

export function readKey(key: string): CountersKey {
  const fields = split(key, ' ')
  let moduleId = fields[5] ?? ''
  for (let index = 6; index < fields.length; index++) moduleId += ` ${fields[index]}`
  return {
    size: +fields[0]!,
    id: fields[1]!,
    statements: +fields[2]!,
    functions: fields[3]!,
    branches: fields[4]!,
    moduleId,
  }
}

export const slotsFor = (key: string): number[] => zeros(parseInt(key))

export function zeros(size: number): number[] {
  const slots: number[] = []
  for (let slot = 0; slot < size; slot++) slots[slot] = 0
  return slots
}
