import picomatch from 'picomatch'

/**
 * Matches a path if a pattern matches a run of whole names in it, at any depth. A dot ends a name too, since Vitest 4
 * documents that `math` matches `src/math.ts`.
 */
export function wholeNameMatcher(patterns: string[]): (path: string) => boolean {
  const isMatch = picomatch(patterns.filter(Boolean), { dot: true })
  return path => {
    const edges = Array.from(path.matchAll(/^|$|(?=[/.])|(?<=[/.])/g), ({ index }) => index)
    return edges.some(start => edges.findLast(end => end > start && isMatch(path.slice(start, end))) !== undefined)
  }
}
