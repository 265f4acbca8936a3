import picomatch from 'picomatch'
import { isInside, relativePath } from '../support/files'
import { isNegatedGlob, matcherOf } from '../support/globs'
import { plural } from '../support/text'

/** Returns a function that selects files as Vitest 4 or 5 would with the given patterns. */
export type Selector = (patterns: { include?: string[]; exclude: string[] }) => (file: string) => boolean

export interface PatternUse {
  roots: string[]
  include: string[] | undefined
  exclude: string[]
  select: Selector
  /** The files that the patterns were asked about: those that they accepted, and below, those that they rejected. */
  accepted: ReadonlySet<string>
  rejected: ReadonlySet<string>
}

/** Patterns that Vitest reads in a way that the user cannot have meant, each as a sentence. */
export function patternFaults(use: PatternUse): string[] {
  return [...negatedIncludes(use), ...greedyExcludes(use)]
}

function negatedIncludes({ roots, include = [], select }: PatternUse): string[] {
  const unrelated = `${roots[0]}/\uE000/\uE000`
  const isAtFault = (pattern: string): boolean =>
    isNegatedGlob(pattern) && select({ include: [pattern], exclude: [] })(unrelated)
  return include
    .filter(isAtFault)
    .map(
      pattern =>
        `coverage.include has ${JSON.stringify(pattern)}, which on this Vitest selects every file that tests load. ` +
        'Move it to coverage.exclude, without the "!".',
    )
}

/**
 * Finds the excludes that drop more than the user meant. Vitest 4 looks for an exclude anywhere in the absolute path.
 */
function greedyExcludes({ roots, include, exclude, select, accepted, rejected }: PatternUse): string[] {
  const isMeant = matcherOf(exclude.filter(Boolean))
  const isIncluded = select({ include, exclude: [] })
  const isVictim = (file: string): boolean =>
    !file.includes('/node_modules/') &&
    roots.some(root => isInside(root, file) && !isMeant(relativePath(root, file))) &&
    isIncluded(file)
  const victims = [...rejected].filter(isVictim)

  return exclude.flatMap(pattern => {
    const keeps = victims.length ? select({ exclude: [pattern] }) : undefined
    const dropped = victims.filter(file => !keeps!(file))
    if (!dropped.length) return []
    const isAboveRoot = roots.some(root => !keeps!(`${root}/\uE000`))
    const cutName = dropped.find(file => matchesOnlyInsideName(pattern, relativePath(roots[0]!, file)))
    const victim = cutName ?? dropped[0]!
    // Vitest 4 documents that a word such as "stories", or "*.gen.ts", matches anywhere. So that gets no warning,
    // unless it leaves no file at all.
    if (!isAboveRoot && !cutName && !/^\*(\.(\w+|\{.*\}))?$/.test(pattern) && accepted.size) return []
    const cause = isAboveRoot ? 'matches a folder above the root' : 'matches anywhere in a path'
    const others = dropped.length > 1 ? ` and ${plural(dropped.length - 1, 'other file')}` : ''
    const asFolder = `**/${pattern.replace(/^\*\*\/|\/\*\*$/g, '')}/**`
    const isFolder = cutName && !/\.\w+$/.test(pattern) && select({ exclude: [asFolder] })(victim)
    const anchor = isAboveRoot
      ? 'Make it name a folder in the project'
      : isFolder
        ? `Write ${JSON.stringify(asFolder)} for a folder`
        : 'Name the files, or their folder'
    return [
      `coverage.exclude has ${JSON.stringify(pattern)}, which on this Vitest ${cause}, ` +
        `and so leaves out ${relativePath(roots[0]!, victim)}${others}. ${anchor}, or remove it.`,
    ]
  })
}

/**
 * Whether a pattern matches a path only by cutting a name, as `test/**` matches `contest/a.js` and `dist` matches
 * `distance.js`.
 */
function matchesOnlyInsideName(pattern: string, path: string): boolean {
  const isMatch = picomatch(pattern.replace(/^\.\//, ''), { dot: true })
  const offsetsOf = (edge: RegExp): number[] => Array.from(path.matchAll(edge), ({ index }) => index)
  const wordEdges = offsetsOf(/^|$|(?<=[^\p{L}\d])|(?=[^\p{L}\d])|(?<=\p{Ll})(?=\p{Lu})/gu)
  const starts = /^[^/*.]+\//.test(pattern) ? offsetsOf(/^|(?<=\/)/g) : wordEdges
  return !starts.some(start => wordEdges.some(end => end > start && isMatch(path.slice(start, end))))
}
