import type { Node, Span } from '../../syntax/parsing/node'
import type { Regions } from '../../syntax/regions/regions'
import type { CountedItem } from './counted-items'
import type { MapUnits } from './map-units'
import type { WrittenItems } from './written-items'

export interface TextEvidence {
  /** Whether an item can be that of some code. A branch is given by one of its arms, and a statement has its region. */
  mayCount: (item: CountedItem, code: Span & { region?: Span; node?: Node }) => boolean
  /** Whether an arm is of a branch that a compiler made of `?.`. */
  isNullCheck: (arm: CountedItem) => boolean
}

export interface PairingRules {
  /** Whether the user has left out the code at an offset. */
  isIgnored: (offset: number) => boolean
  /** What the compiled text shows. Stored results lack it. */
  evidence?: TextEvidence
}

/** What pairing knows of a source. */
export interface WrittenSource extends PairingRules {
  regions: Regions
  writtenItems: WrittenItems
  units: MapUnits
}
