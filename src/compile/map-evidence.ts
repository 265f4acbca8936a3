// What a module's source map says of a pair of compiled and written code.
import type { Pairing, WrittenScript } from '../source-only/by-structure'
import { movedExpressions } from '../source-only/moved-expressions'
import { sameCodeTest, type CodeAndSource } from '../source-only/same-code'
import { withoutQuery } from '../support/files'
import { contains, type Node } from '../syntax/node'
import type { ModuleWithMap } from './module-layout'

/** A map that was repaired has been borne out by the text already. */
export const BY_ORDER: Omit<Pairing, 'isWhole'> = {
  isSameCode: () => true,
  holdsMore: () => false,
  siteOfMoved: () => undefined,
}

export function mapTest(
  { mapper, lines }: ModuleWithMap,
  { original }: WrittenScript,
  source: number,
): CodeAndSource['leadsInto'] {
  return ({ start, end }, written) => {
    const place = mapper.firstIn(lines.positionAt(start), lines.positionAt(end), source)
    return place === undefined ? undefined : contains(written, original.lines.offsetOf(place))
  }
}

export function byMap(
  module: ModuleWithMap,
  root: Node,
  script: WrittenScript,
  source: number,
): Omit<Pairing, 'isWhole'> {
  const { code, lines, mapper, moduleId } = module
  const { text, lines: sourceLines } = script.original
  const isBuild = script.path !== withoutQuery(moduleId)
  const originsIn = (start: number, end: number): number[] =>
    Array.from(mapper.allIn(lines.positionAt(start), lines.positionAt(end), source), at => sourceLines.offsetOf(at))
  let find: Pairing['siteOfMoved'] | undefined
  return {
    isSameCode: sameCodeTest({ code, source: text, leadsInto: mapTest(module, script, source), isBuild }),
    holdsMore: ({ start, end }, own) =>
      isBuild && originsIn(start, end).some(at => at < own.start - 1 || at > own.end + 1),
    siteOfMoved: statement => (find ??= movedExpressions(code, root, at => originsIn(at, at + 1).at(-1)))(statement),
  }
}
