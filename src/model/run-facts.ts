import { getOrCreate } from '../support/collections'
import { sourceDigest } from '../support/files'
import type { Outcome } from './file-result'
import type { IgnoreRules } from './rules'

/** What the reports that refer to sources need to know of a run. */
export interface RunFacts {
  root: string
  outcome: Outcome
  rules: IgnoreRules
  /** Whether a source was saved after the run had compiled it. */
  wasEdited: (path: string) => boolean
  /** Identifies the text that the run compiled. An edited source gets an empty hash, which no text has. */
  hashOf: (path: string) => string | undefined
}

export function runFacts(facts: Omit<RunFacts, 'hashOf'>): RunFacts {
  const hashes = new Map<string, string | undefined>()
  return {
    ...facts,
    hashOf: path => getOrCreate(hashes, path, () => (facts.wasEdited(path) ? '' : sourceDigest(path))),
  }
}
