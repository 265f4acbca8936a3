import type { Regions } from '../regions/regions'
import type { MapUnits } from './map-units'
import type { WrittenItems } from './written-items'

/** What pairing knows of a source. */
export interface WrittenSource {
  regions: Regions
  writtenItems: WrittenItems
  units: MapUnits
  /** Whether the user has left out the code at an offset. */
  isIgnored: (offset: number) => boolean
}
