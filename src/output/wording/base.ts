import type { PatchBase } from '../../platform/git/base'
import { shortName } from '../../platform/support/text'

/** Names the base, and says how it was found. */
export const describeBase = ({ name, origin, mergeBase }: PatchBase): string =>
  `${name} (${origin ? `${origin}, ` : ''}merge base ${shortName(mergeBase)})`
