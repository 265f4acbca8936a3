import type { CountedItem } from '../../lines/pairing/counted-items'
import type { FileOutcomes, LineOutcome, MissOnLine } from '../../lines/what-ran/what-ran'
import { ratioOf, type Figures } from '../../record/model/figures'
import { lastAtMost, type LineRange } from '../../syntax/parsing/position'
import { changedMisses, type ChangedMiss } from './changed-misses'

export interface PartlyRunLine {
  line: number
  /** What did not run. */
  parts: MissOnLine[]
}

/** How much of the changed lines of one file ran. */
export interface ChangedCode extends Figures {
  uncoveredLines: number[]
  /** The line of each changed branch arm that never ran. */
  uncoveredBranchLines: number[]
  /** Covered lines with code that did not run, and uncovered ones with code that did. */
  partlyRunLines: PartlyRunLine[]
  /** Lines with code that counts as not run because the data cannot show that it did. */
  unmeasuredLines: number[]
  /** Lines that a hint or `ignoreClassMethods` leaves out. */
  ignoredLines: number[]
  misses: ChangedMiss[]
}

export function measureLines(file: FileOutcomes, changed: number[], isLoaded: boolean): ChangedCode {
  const outcomes = changed.flatMap(line => (file.lines.has(line) ? [{ line, ...file.lines.get(line)! }] : []))
  const counted = isLoaded ? outcomes : withoutBareDeclarations(outcomes)
  const linesWhere = (test: (outcome: LineOutcome) => boolean): number[] => counted.filter(test).map(({ line }) => line)

  const items = [...new Set(counted.flatMap(outcome => outcome.items))]
  const hitsOf = (kind: CountedItem['kind']): number[] =>
    items.filter(item => item.kind === kind).map(({ hits }) => hits)
  // Code that did not run may have no item, such as the `i++` of a loop that always returns, or a script in a page. Its
  // line counts as one missed statement, or else a threshold on statements would not notice it.
  const hidden = linesWhere(
    ({ isCovered, missed, items }) =>
      missed.some(({ reason }) => isCovered || reason === 'unmeasured') && items.every(({ hits }) => hits),
  )
  const arms = changed.flatMap(line =>
    (file.itemsByLine.get(line) ?? []).filter(({ kind }) => kind === 'arm').map(({ hits }) => ({ line, hits })),
  )

  const uncoveredBranchLines = arms.filter(({ hits }) => !hits).map(({ line }) => line)
  const missedLines = linesWhere(({ isCovered, missed }) => !isCovered || missed.length > 0)

  return {
    lines: ratioOf(counted.map(({ isCovered }) => Number(isCovered))),
    statements: ratioOf([...hitsOf('statement'), ...hidden.map(() => 0)]),
    functions: ratioOf(hitsOf('function')),
    branches: ratioOf(arms.map(({ hits }) => hits)),
    uncoveredLines: linesWhere(({ isCovered }) => !isCovered),
    uncoveredBranchLines,
    partlyRunLines: counted.filter(({ isPartly }) => isPartly).map(({ line, missed }) => ({ line, parts: missed })),
    unmeasuredLines: linesWhere(({ missed }) => missed.some(({ reason }) => reason === 'unmeasured')),
    ignoredLines: changed.filter(line => file.ignoredLines.has(line)),
    misses: changedMisses(file, changed, missedLines, uncoveredBranchLines),
  }
}

/**
 * For a file that no test loads, drops the header and closing brace of a function declaration when some of its body is
 * among the changed lines.
 */
function withoutBareDeclarations<Outcome extends LineOutcome & { line: number }>(outcomes: Outcome[]): Outcome[] {
  const bodyLines = outcomes.filter(({ declarationLines }) => !declarationLines).map(({ line }) => line)
  const hasChangedBody = ({ start, end }: LineRange): boolean => bodyLines[lastAtMost(bodyLines, end)]! >= start
  return outcomes.filter(({ declarationLines }) => !declarationLines || !hasChangedBody(declarationLines))
}

/** Counts the lines that the misses list. An arm counts by its own code, or without any by its branch's line. */
export function countLinesWithMisses(files: ChangedCode[]): number {
  function linesOf({ uncoveredLines, partlyRunLines, unmeasuredLines, misses }: ChangedCode): Set<number> {
    const starts = misses.map(({ ranges }) => ranges[0]!.start)
    return new Set([...uncoveredLines, ...unmeasuredLines, ...partlyRunLines.map(({ line }) => line), ...starts])
  }
  return files.reduce((sum, file) => sum + linesOf(file).size, 0)
}
