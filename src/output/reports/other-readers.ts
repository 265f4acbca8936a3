// Readers of lcov and Cobertura know a function by its name, and a branch by a line that has a statement. So these
// reporters get a view of each file in which neither is lost. No total changes.
import type { FileCoverage, FileCoverageData } from 'istanbul-lib-coverage'
import type { ReportNode } from 'istanbul-lib-report'
import { groupBy, mapValues } from '../../platform/support/collections'
import { ratioOf } from '../../record/model/figures'
import { toPosition, toPositionSpan } from '../../record/model/istanbul-data'
import { lastAtMost, lineOf, type PositionSpan } from '../../syntax/parsing/position'

const FORMATS = ['lcov', 'lcovonly', 'text-lcov', 'cobertura']

export function adaptForReaders(name: string, reporter: { onDetail?: (...args: unknown[]) => void }): void {
  if (!FORMATS.includes(name)) return
  const onDetail = reporter.onDetail!.bind(reporter)
  reporter.onDetail = (given, ...rest) => {
    const node = given as ReportNode
    const file = node.getFileCoverage()
    const view = Object.create(file, {
      fnMap: { value: withUniqueNames(file.fnMap) },
      ...(name === 'cobertura' && linesWithAllBranches(file)),
    }) as FileCoverage
    const members = { getFileCoverage: () => view, getCoverageSummary: node.getCoverageSummary.bind(node) }
    onDetail(Object.assign(Object.create(node) as ReportNode, members), ...rest)
  }
}

/** Later functions of one name get a number. A name that the file already has is never given out. */
function withUniqueNames(functions: FileCoverageData['fnMap']): FileCoverageData['fnMap'] {
  const taken = new Set(Object.values(functions).map(({ name }) => name))
  const lastNumbers = new Map<string, number>()
  return mapValues(functions, entry => {
    let number = (lastNumbers.get(entry.name) ?? 0) + 1
    while (number > 1 && taken.has(`${entry.name}_${number}`)) number++
    lastNumbers.set(entry.name, number)
    return number > 1 ? { ...entry, name: `${entry.name}_${number}` } : entry
  })
}

/** Gives each branch the line of its statement. A line of its own would change the lines that readers count. */
function linesWithAllBranches(file: FileCoverage): PropertyDescriptorMap {
  const lines = file.getLineCoverage()
  const statementAt = statementFinder(Object.values(file.statementMap).map(toPositionSpan))
  const branches = groupBy(Object.entries(file.branchMap), ([, { type, loc }]) => {
    const statement = loc.start.line in lines ? undefined : statementAt(toPosition(loc.start), type === 'default-arg')
    return statement ? lineOf(statement.start) : loc.start.line
  })
  const byLine = mapValues(Object.fromEntries(branches), (own, line) => {
    const { covered, total } = ratioOf(own.flatMap(([id]) => file.b[id]!))
    // Only a file without any statement gets a new line.
    lines[Number(line)] ??= Math.max(...own.flatMap(([id]) => file.b[id]!), callsOn(Number(line), file))
    return { covered, total, coverage: (covered / total) * 100 }
  })
  return { getLineCoverage: { value: () => lines }, getBranchCoverageByLine: { value: () => byLine } }
}

const callsOn = (line: number, { fnMap, f }: FileCoverage): number =>
  Math.max(0, ...Object.keys(f).map(id => (fnMap[id]!.decl.start.line === line ? f[id]! : 0)))

/** Finds the innermost statement around a place. A default value stands before the statements that it belongs to. */
function statementFinder(statements: PositionSpan[]): (at: number, wantsNext: boolean) => PositionSpan | undefined {
  statements.sort((a, b) => a.start - b.start || b.end - a.end)
  const starts = statements.map(({ start }) => start)
  const parents: number[] = []
  function around(at: number, from: number): number {
    while (from >= 0 && statements[from]!.end <= at) from = parents[from]!
    return from
  }
  starts.forEach((start, index) => parents.push(around(start, index - 1)))
  return (at, wantsNext) => {
    const before = lastAtMost(starts, at)
    const [enclosing, next] = [statements[around(at, before)], statements[before + 1]]
    return (wantsNext ? (next ?? enclosing) : (enclosing ?? next)) ?? statements[before]
  }
}
