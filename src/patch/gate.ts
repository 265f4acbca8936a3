import { KINDS, type Kind } from '../model/figures'
import { percentOf } from '../model/ratio'
import { hasLimits } from '../model/thresholds'
import type { Patch } from './measure'

/** Whether the change misses a threshold, by the unrounded ratio. A change with nothing to measure misses none. */
export function missesThreshold(patch: Patch, kind: Kind): boolean {
  const { covered, total } = patch[kind]
  // Dividing last keeps a ratio that is exactly the threshold, such as 57 of 100, from falling just below it.
  return total > 0 && (covered * 100) / total < (patch.thresholds[kind] ?? 0)
}

export function patchFailures(patch: Patch): string[] {
  const { thresholds, uncompiled } = patch
  const failures = KINDS.filter(kind => missesThreshold(patch, kind)).map(
    kind => `Patch coverage for ${kind} (${percentOf(patch[kind])}%) does not meet threshold (${thresholds[kind]}%)`,
  )
  if (hasLimits(thresholds) && uncompiled.length) {
    failures.push(
      `Patch coverage thresholds cannot be judged, because the changed ${uncompiled.join(', ')} did not compile.`,
    )
  }
  return failures
}
