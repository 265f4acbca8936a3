import type { FileCoverageData, Location, Range } from 'istanbul-lib-coverage'
import { isRecord } from '../support/json'
import { LINE_BREAKS } from '../syntax/position'

const isCount = (value: unknown): boolean => typeof value === 'number' && Number.isFinite(value)
const isLocation = (value: unknown): boolean => isRecord(value) && isCount(value.line)
const isRange = (value: unknown): boolean => isRecord(value) && isLocation(value.start) && isLocation(value.end)

/** What keeps a value from being one file's Istanbul data, if anything does. */
export function shapeProblem(value: unknown): string | undefined {
  if (!isRecord(value)) return 'is not an object'
  const missing = ['statementMap', 'fnMap', 'branchMap', 's', 'f', 'b'].find(key => !isRecord(value[key]))
  if (missing) return `has no "${missing}"`
  const { statementMap, fnMap, branchMap, s, f, b } = value as unknown as FileCoverageData
  const isBranch = (id: string): boolean => {
    const { loc, locations } = branchMap[id] ?? {}
    return (
      Array.isArray(locations) &&
      locations.every(isRecord) &&
      isRange(loc ?? locations[0]) &&
      Array.isArray(b[id]) &&
      b[id].every(isCount)
    )
  }
  const broken = (map: object, hits: object, isWhole: (id: string) => boolean) =>
    Object.keys({ ...map, ...hits }).find(id => !isWhole(id))
  const faults = {
    statement: broken(statementMap, s, id => isRange(statementMap[id]) && isCount(s[id])),
    function: broken(fnMap, f, id => isRange(fnMap[id]?.loc) && isCount(f[id])),
    branch: broken(branchMap, b, isBranch),
  }
  const fault = Object.entries(faults).find(([, id]) => id !== undefined)
  return fault && `has no place or no count for ${fault[0]} ${fault[1]}`
}

/** A position in the data that the source does not have, if there is one. */
export function misfit({ statementMap, fnMap, branchMap }: FileCoverageData, source: string): string | undefined {
  const lines = source.split(LINE_BREAKS.editor)
  // Parsers also end lines at U+2028 and U+2029, so there the numbers cannot be compared.
  if (/[\u2028\u2029]/.test(source)) return undefined
  const ranges: Range[] = [
    ...Object.values(statementMap),
    ...Object.values(fnMap).map(fn => fn.loc),
    ...Object.values(branchMap).map(branch => branch.loc),
  ]
  const problemAt = ({ line, column }: Location, isStart: boolean): string | undefined => {
    const text = lines[line - 1]
    if (text === undefined) return `line ${line}, but the file has ${lines.length - +!lines.at(-1)} lines`
    // Tools disagree on where things end, and on a column or two of where they start.
    return isStart && column > text.length + 2 ? `code at ${line}:${column + 1}, where the file has none` : undefined
  }
  const statements = Object.values(statementMap)
  // Source maps put the odd generated statement on a blank line, but not many.
  const astray = statements.filter(({ start }) => /^\s*(\/\/.*)?$/.test(lines[start.line - 1] ?? '.'))
  if (astray.length * 5 > statements.length) return `a statement on line ${astray[0]!.start.line}, which holds no code`
  for (const range of ranges) {
    const problem = problemAt(range.start, true) ?? problemAt(range.end, false)
    if (problem) return problem
  }
  return undefined
}
