import picomatch from 'picomatch'

/** `!(a)` is no negation, but a pattern for any other name. */
export const isNegatedGlob = (glob: string): boolean => /^!(?!\()/.test(glob)

/** Matches the files that the globs name. A folder's name stands for all that is in it. */
export function matcherOf(globs: string[]): (path: string) => boolean {
  return picomatch(
    globs.flatMap(glob => [glob, `${glob.replace(/\/$/, '')}/**`]),
    { dot: true },
  )
}
