import picomatch from 'picomatch'
import { isInside, relativePath } from '../support/files'

/** The selection of Vitest 4 and 5 with other patterns. */
export type Selector = (patterns: { include?: string[]; exclude: string[] }) => (file: string) => boolean

export interface PatternUse {
  roots: string[]
  include: string[] | undefined
  exclude: string[]
  select: Selector
  /** The files that were asked about, by the answer. */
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
    /^!(?!\()/.test(pattern) && select({ include: [pattern], exclude: [] })(unrelated)
  return include
    .filter(isAtFault)
    .map(
      pattern =>
        `coverage.include has ${JSON.stringify(pattern)}, which on this Vitest selects every file that tests load. ` +
        'Move it to coverage.exclude, without the "!".',
    )
}

/** Vitest 4 looks for an exclude anywhere in the absolute path. */
function greedyExcludes({ roots, include, exclude, select, accepted, rejected }: PatternUse): string[] {
  const isMeant = picomatch(
    exclude.filter(Boolean).flatMap(pattern => [pattern, `${pattern}/**`]),
    { dot: true },
  )
  const isIncluded = select({ include, exclude: [] })
  const isVictim = (file: string): boolean =>
    !file.includes('/node_modules/') &&
    roots.some(root => isInside(root, file) && !isMeant(relativePath(root, file))) &&
    isIncluded(file)
  const victims = [...rejected].filter(isVictim)

  return exclude.flatMap(pattern => {
    const keeps = victims.length ? select({ exclude: [pattern] }) : undefined
    const victim = victims.find(file => !keeps!(file))
    if (!victim) return []
    const isAboveRoot = roots.some(root => !keeps!(`${root}/\uE000`))
    // A part of a name, such as "stories" or "*.gen.ts", is a documented use, as long as something is left.
    if (!isAboveRoot && !/^\*(\.(\w+|\{.*\}))?$/.test(pattern) && accepted.size) return []
    const cause = isAboveRoot ? 'matches a folder above the root' : 'matches anywhere in a path'
    const anchor = isAboveRoot ? 'Make it name a folder in the project' : 'Name the files, or their folder'
    return [
      `coverage.exclude has ${JSON.stringify(pattern)}, which on this Vitest ${cause}, ` +
        `and so leaves out ${relativePath(roots[0]!, victim)}. ${anchor}, or remove it.`,
    ]
  })
}
