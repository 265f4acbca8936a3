import { percentOf } from '../model/ratio'
import type { Patch } from '../patch/measure'

export type PatchKind = 'lines' | 'branches'

/** Judged on the exact ratio. With nothing to measure there is nothing to miss. */
export function missesThreshold(patch: Patch, kind: PatchKind): boolean {
  const { covered, total } = patch[kind]
  // Dividing last keeps a ratio that is exactly the threshold, such as 57 of 100, from falling just below it.
  return total > 0 && (covered * 100) / total < (patch.thresholds[kind] ?? 0)
}

export function patchFailures(patch: Patch): string[] {
  const kinds = (['lines', 'branches'] as const).filter(kind => patch.thresholds[kind] !== undefined)
  const failures = kinds
    .filter(kind => missesThreshold(patch, kind))
    .map(
      kind =>
        `ERROR: Patch coverage for ${kind} (${percentOf(patch[kind])}%) does not meet threshold ` +
        `(${patch.thresholds[kind]}%)`,
    )
  if (kinds.length && patch.uncompiled.length) {
    failures.push(
      `ERROR: Patch coverage thresholds cannot be judged, because the changed ${patch.uncompiled.join(', ')} did not ` +
        'compile.',
    )
  }
  return failures
}
