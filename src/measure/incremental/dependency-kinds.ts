// A test may depend on less or more than a file's content, such as on whether it exists. That is recorded as the path
// with a suffix, as in "path//?", which no real path can be.

const SUFFIXES = {
  /** Whether there is a file or a folder, and where a link leads. */
  existence: '//?',
  /** Whether the path exists, and its mode and size. */
  metadata: '//stat',
  /** The names in a folder. `descendants` are the names at any depth. */
  entries: '//*',
  descendants: '//**',
  /** The keys of a `package.json` that decide how Node loads the files beside it. */
  manifest: '//manifest',
  /** Where Node finds what a file imports. */
  imports: '//imports',
  /** An installed package, with all that it can load. */
  package: '//package',
}

export type DependencyKind = keyof typeof SUFFIXES

export const dependencyOn = (name: string, kind: DependencyKind): string => name + SUFFIXES[kind]

export function parseDependency(dependency: string): [name: string, kind?: DependencyKind] {
  const kind = (Object.keys(SUFFIXES) as DependencyKind[]).find(key => dependency.endsWith(SUFFIXES[key]))
  return kind ? [dependency.slice(0, -SUFFIXES[kind].length), kind] : [dependency]
}

export function describeChange(dependency: string): string {
  const [name, kind] = parseDependency(dependency)
  switch (kind) {
    case 'existence':
      return `${name} came or went`
    case 'entries':
    case 'descendants':
      return `a file came or went in ${name || '.'}`
    case 'imports':
      return `an import in ${name} finds another file`
    case 'package':
      return `the package ${name.replace(/.*node_modules\//, '')} or one that it uses changed`
    default:
      return `${name} changed`
  }
}
