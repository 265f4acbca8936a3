// The limits within which a test file runs with mutants.
import { PATIENCE, type KnownFile } from './first-run'
import type { FileJob } from './protocol'

/** A run is taken to be endless after `base + factor × its steps in the first run`. A repeat gets far more. */
const STEP_LIMITS = { first: { base: 1e6, factor: 10 }, repeat: { base: 2e7, factor: 100 } }
/** The clock allows a file's timeout, this many times its first duration, and some seconds, all times the patience. */
const CLOCK = { factor: 5, margin: 5000 }

/** A repeat is a run after a failure. So is one without a mutant. */
export function jobFor(file: KnownFile, mutants: number[], isRepeat: boolean): FileJob {
  const { base, factor } = isRepeat ? STEP_LIMITS.repeat : STEP_LIMITS.first
  const maxSteps = mutants.length ? base + factor * file.steps : undefined
  return { testFile: file.index, mutants, maxSteps, patience: isRepeat ? PATIENCE : 1 }
}

export const clockFor = ({ timeout, milliseconds }: KnownFile): number =>
  (timeout < 2 ** 28 ? timeout : 0) + CLOCK.factor * milliseconds + CLOCK.margin
