import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { plainText, tryRead } from '../support/files'
import type { ChangedFiles } from './changed-files'
import { textsIn } from './committed-texts'
import { Git, withScratch } from './git'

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

// Each of these overrides a setting that would change the text of the diff or the lines in it.
const DIFF_OPTIONS = [
  '--unified=0',
  '--inter-hunk-context=0',
  '--no-color',
  '--no-ext-diff',
  '--no-textconv',
  '--text',
  '--no-renames',
  '--no-prefix',
  '--diff-algorithm=myers',
  '--indent-heuristic',
]

/**
 * Compares files on disk with a commit's, as a checkout would write those. Git's own diff would compare
 * what a clean filter makes of a file, whose lines are not the ones that tests run.
 */
export function diffFiles(git: Git, commit: string, changed: ChangedFiles): Map<string, FileDiff> {
  if (!changed.size) return new Map()
  const earlierTexts = textsIn(
    git,
    commit,
    [...changed.values()].filter(name => name !== undefined),
  )
  const diffs = new Map<string, FileDiff>()
  for (const [file, earlier] of changed) {
    const text = tryRead(file)
    const before = (earlier !== undefined && earlierTexts.get(earlier)) || ''
    if (text !== undefined) diffs.set(file, { before, after: plainText(text), hunks: [] })
  }
  withScratch(scratch => addHunks([...diffs.values()], scratch))
  return diffs
}

function addHunks(diffs: FileDiff[], scratch: string): void {
  for (const side of ['before', 'after'] as const) {
    mkdirSync(join(scratch, side))
    // A line that only gains or loses its line end has not changed.
    diffs.forEach((diff, index) =>
      writeFileSync(join(scratch, side, String(index)), diff[side].replace(/[^\n]$/, '$&\n')),
    )
  }
  const outside = new Git(scratch, { GIT_CEILING_DIRECTORIES: dirname(scratch) })
  const output = outside.run(['diff', '--no-index', ...DIFF_OPTIONS, 'before', 'after'], { answers: [0, 1] })

  let hunks: Hunk[] = []
  // Each line of the files is printed after a `+` or `-`, so it cannot be mistaken for either of these headers.
  for (const match of output.matchAll(/(?<=^|\n)(?:diff --git before\/(\d+)|@@ -(\S+) \+(\S+) @@)/g)) {
    if (match[1]) hunks = diffs[Number(match[1])]!.hunks
    else hunks.push({ removed: toLines(match[2]!), added: toLines(match[3]!) })
  }
}

function toLines(range: string): DiffLines {
  const [first, count = 1] = range.split(',').map(Number) as [number, number?]
  return count ? { start: first, end: first + count } : { start: first + 1, end: first + 1 }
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
