import type { Original } from '../syntax/original'
import type { MappedItems } from './remap'

export function keepAuthored(items: MappedItems, _originals: (Original | undefined)[]): MappedItems {
  return items
}
