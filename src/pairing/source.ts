import type { Regions } from '../regions/regions'
import type { Units } from './units'
import type { WrittenItems } from './written-items'

/** What pairing knows of a source. */
export interface Source {
  regions: Regions
  writtenItems: WrittenItems
  units: Units
  /** Whether the user has left out the code at an offset. */
  isIgnored: (offset: number) => boolean
}
