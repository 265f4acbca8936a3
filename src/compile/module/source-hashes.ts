import { textDigest } from '../../platform/support/files'

/** Tells which text of a source was compiled. */
export interface SourceHash {
  whole: string
  /** For a source with inline snapshots, the digest of the rest. Vitest writes to those as the tests run. */
  besidesSnapshots?: string
}

const INLINE_SNAPSHOT = /(?<=InlineSnapshot\()\s*(?:`(?:[^`\\$]|\\[^]|\$(?!\{))*`|(['"])(?:(?!\1)[^\\\n]|\\.)*\1)\s*/g

export function hashOfSource(text: string): SourceHash {
  const hasSnapshots = text.includes('InlineSnapshot(')
  return {
    whole: textDigest(text),
    besidesSnapshots: hasSnapshots ? textDigest(text.replace(INLINE_SNAPSHOT, '')) : undefined,
  }
}

export const differsOnlyInSnapshots = (one: SourceHash, other: SourceHash): boolean =>
  (one.besidesSnapshots ?? one.whole) === (other.besidesSnapshots ?? other.whole)
