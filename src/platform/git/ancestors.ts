import type { Git } from './git'

/** The search for an ancestor looks at this many commits at most. */
const MAX_COMMITS = 2000

export interface Ancestor {
  commit: string
  /** How many steps it is from the commit where the search began. */
  distance: number
}

/** Reads the parents from the raw commit, which names them even in a shallow clone, where `HEAD^` does not resolve. */
export function parentsOf(git: Git, commit: string): string[] {
  const header = git.ask('cat-file', 'commit', commit)?.split('\n\n', 1)[0] ?? ''
  return header.match(/(?<=^parent ).*/gm) ?? []
}

/** Finds the nearest commit that is wanted, starting with `start` itself. Among equals, a first parent wins. */
export function nearestAncestor(git: Git, start: string, isWanted: (commit: string) => boolean): Ancestor | undefined {
  if (isWanted(start)) return { commit: start, distance: 0 }
  const rows = git
    .run(['rev-list', '--parents', `--max-count=${MAX_COMMITS}`, start, '--'])
    .trim()
    .split('\n')
  const parents = new Map(rows.map(row => row.split(' ')).map(([commit, ...rest]) => [commit!, rest]))
  const distances = new Map([[start, 0]])
  for (const [commit, distance] of distances) {
    if (isWanted(commit)) return { commit, distance }
    const listed = parents.get(commit)
    for (const parent of (listed?.length === 0 ? parentsOf(git, commit) : listed) ?? [])
      if (!distances.has(parent)) distances.set(parent, distance + 1)
  }
  return undefined
}
