import { diffArrays } from 'diff'
import { plainText, tryRead } from '../support/files'
import type { ChangedFiles } from './changed-files'
import { textsIn, withoutIdent } from './committed-texts'
import type { Git } from './git'

/** Lines on one side of a diff. `end` is the line after the last, so that an empty range still says where it stands. */
export interface DiffLines {
  start: number
  end: number
}

/** One change in a diff: the `removed` lines were replaced by the `added` ones. */
export interface Hunk {
  removed: DiffLines
  added: DiffLines
}

/** Both texts are without BOM and have plain line feeds. */
export interface FileDiff {
  before: string
  after: string
  hunks: Hunk[]
}

/** The time of a diff grows with the square of the number of lines that have moved. */
const MAX_EDITS = 5000

/**
 * Compares files on disk with a commit's, as a checkout would write those. Git's own diff would compare
 * what a clean filter makes of a file, whose lines are not the ones that tests run.
 */
export function diffFiles(git: Git, commit: string, changed: ChangedFiles): Map<string, FileDiff> {
  const earlierTexts = textsIn(
    git,
    commit,
    [...changed.values()].filter(name => name !== undefined),
  )
  const diffs = new Map<string, FileDiff>()
  for (const [file, earlier] of changed) {
    const text = tryRead(file)
    const before = (earlier !== undefined && earlierTexts.get(earlier)) || ''
    if (text === undefined) continue
    const after = plainText(text)
    diffs.set(file, { before, after, hunks: hunksBetween(withoutIdent(before), withoutIdent(after)) })
  }
  return diffs
}

/** A line that only gains or loses its line end has not changed. */
const linesOf = (text: string): string[] => (text ? text.replace(/\n$/, '').split('\n') : [])

export function hunksBetween(earlierText: string, text: string): Hunk[] {
  const [before, after] = [linesOf(earlierText), linesOf(text)]
  // Only lines that both texts have can stay, so a file that is rewritten leaves little to compare.
  const shared = (lines: string[], others: Set<string>): number[] =>
    lines.flatMap((line, at) => (others.has(line) ? at : []))
  const [old, current] = [shared(before, new Set(after)), shared(after, new Set(before))]
  const textsOf = (lines: string[], places: number[]): string[] => places.map(at => lines[at]!)
  const steps = diffArrays(textsOf(before, old), textsOf(after, current), { maxEditLength: MAX_EDITS })

  const hunks: Hunk[] = []
  let [removedFrom, addedFrom] = [1, 1]
  function keep(oldLine: number, line: number): void {
    if (oldLine > removedFrom || line > addedFrom)
      hunks.push({ removed: { start: removedFrom, end: oldLine }, added: { start: addedFrom, end: line } })
    ;[removedFrom, addedFrom] = [oldLine + 1, line + 1]
  }
  let [oldIndex, index] = [0, 0]
  for (const { added, removed, count } of steps ?? []) {
    if (removed) oldIndex += count
    else if (added) index += count
    else for (let step = 0; step < count; step++) keep(old[oldIndex++]! + 1, current[index++]! + 1)
  }
  keep(before.length + 1, after.length + 1)
  return hunks
}

export const linesIn = ({ start, end }: DiffLines): number[] =>
  Array.from({ length: end - start }, (_, index) => start + index)

export const addedLines = ({ hunks }: FileDiff): number[] => hunks.flatMap(({ added }) => linesIn(added))

/** Where a line stood before the change, unless the change added it. */
export function lineBefore(hunks: Hunk[], line: number): number | undefined {
  const last = hunks.findLast(({ added }) => added.start <= line)
  if (!last) return line
  return line < last.added.end ? undefined : line - last.added.end + last.removed.end
}
