// Carries the hits of enums between two compilers. Each compiler makes other statements of an enum, so they cannot be
// paired. But all of them run once each time that the enum does.
import type { Range } from 'istanbul-lib-coverage'
import { addTests } from '../combine/add-result'
import { functionKey, toPosition } from '../model/istanbul-data'
import type { FileResult } from '../model/file-result'
import { tryRead, withoutBom } from '../support/files'
import { contains, visit, type Node } from '../syntax/node'
import { parseOriginal } from '../syntax/original'
import type { Parser } from '../syntax/parser'
import type { PositionSpan } from '../syntax/position'

/** Finds the enums of a file that always run whole: those without a call, a function or a condition in a value. */
export function plainEnumsOf(path: string, parse: Parser): PositionSpan[] {
  const text = /\.[cm]?tsx?$/.test(path) ? withoutBom(tryRead(path) ?? '') : ''
  if (!/\benum\s/.test(text)) return []
  const { root, lines } = parseOriginal(path, text, parse)
  const spans: PositionSpan[] = []
  if (root) {
    visit(root, (node, parent) => {
      if (node.type !== 'TSEnumDeclaration' || !isPlain(node)) return
      const { start, end } = parent?.declaration === node ? parent : node
      spans.push({ start: lines.positionAt(start), end: lines.positionAt(end) })
    })
  }
  return spans
}

function isPlain(declaration: Node): boolean {
  let isFound = false
  visit(declaration, ({ type }) => void (isFound ||= /Function|Class|Call|Conditional|Logical/.test(type)))
  return !isFound
}

/** Moves the hits of an enum's statements and function from `other` to `base`. */
export function moveEnumHits(base: FileResult, other: FileResult, span: PositionSpan): void {
  const idsIn = <Item>(map: Record<string, Item>, rangeOf: (item: Item) => Range): string[] =>
    Object.keys(map).filter(id => contains(span, toPosition(rangeOf(map[id]!).start)))
  const statementsOf = ({ data }: FileResult): string[] => idsIn(data.statementMap, range => range)
  const functionsOf = ({ data }: FileResult): string[] => idsIn(data.fnMap, ({ loc }) => loc)

  const [wrapper, ...more] = functionsOf(other)
  if (wrapper === undefined || more.length) return
  const times = other.data.f[wrapper]!
  const keys = [...statementsOf(base), ...functionsOf(base).map(functionKey)]
  for (const id of statementsOf(base)) base.data.s[id]! += times
  for (const id of functionsOf(base)) base.data.f[id]! += times
  if (other.tests)
    addTests(
      base,
      keys,
      keys.map(() => other.tests![functionKey(wrapper)]),
    )

  for (const id of statementsOf(other)) other.data.s[id] = 0
  other.data.f[wrapper] = 0
}
