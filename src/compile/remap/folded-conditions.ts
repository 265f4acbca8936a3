import { withoutBom } from '../../platform/support/files'
import { lastAtMost, lineOf, LineTable, offsetIn, type Position } from '../../syntax/parsing/position'
import type { Mapper } from './mapper'

/**
 * Matches `&&`, `||`, `??` and the `?` of a conditional expression. It also matches some `?` in types, comments and
 * strings.
 */
const OPERATOR = /&&|\|\||\?\?|\?(?![.:,)])/g

/**
 * Finds the conditions that a compiler has folded away. esbuild compiles `true && work()` to `work()`, which leaves no
 * branch to count. That shows as two neighbouring mappings with more operators between them in the source than in the
 * code. Returns the source positions of each such pair.
 */
export function foldedConditions(code: string, lines: LineTable, source: string, mapper: Mapper): Position[] {
  const text = withoutBom(source)
  const written = operatorsIn(text)
  if (!written.length || text === code) return []
  const compiled = operatorsIn(code)
  const sourceLines = new LineTable(text)
  const countIn = (operators: number[], start: number, end: number): number =>
    lastAtMost(operators, end - 1) - lastAtMost(operators, start - 1)

  const { generated, originals } = mapper
  const pairs: Position[] = []
  for (let index = 1; index < generated.length; index++) {
    const [from, to] = [originals[index - 1]!, originals[index]!]
    const isLongerInSource = to - from > generated[index]! - generated[index - 1]! || lineOf(to) > lineOf(from)
    if (!from || !isLongerInSource) continue
    const count = countIn(written, offsetIn(sourceLines, from), offsetIn(sourceLines, to))
    if (
      count > 0 &&
      count > countIn(compiled, offsetIn(lines, generated[index - 1]!), offsetIn(lines, generated[index]!))
    )
      pairs.push(from, to)
  }
  return pairs
}

const operatorsIn = (text: string): number[] => Array.from(text.matchAll(OPERATOR), ({ index }) => index)
