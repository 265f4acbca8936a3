// What a module's source map says of a pair of compiled and written code.
import { withoutQuery } from '../../platform/support/files'
import { contains, type Node } from '../../syntax/parsing/node'
import { movedExpressions } from '../source-only/moved-expressions'
import type { CodeAndSource, Pairing, WrittenText } from '../source-only/same-code'
import type { ModuleWithMap } from './module-layout'

/** A map that had to be repaired is not asked again, since the text has borne the repair out. */
export function codeAndSource(
  { code, moduleId, mapper, lines }: ModuleWithMap,
  { path, original }: WrittenText,
  source: number,
  isRepaired = false,
): CodeAndSource {
  return {
    code,
    source: original.text,
    isBuild: path !== withoutQuery(moduleId),
    leadsInto({ start, end }, written) {
      if (isRepaired) return true
      const place = mapper.firstIn(lines.positionAt(start), lines.positionAt(end), source)
      return place === undefined ? undefined : contains(written, original.lines.offsetOf(place))
    },
  }
}

export function mapEvidence(
  module: ModuleWithMap,
  root: Node,
  written: WrittenText,
  source: number,
  isRepaired: boolean,
): Omit<Pairing, 'isWhole'> {
  const { code, lines, mapper } = module
  const texts = codeAndSource(module, written, source, isRepaired)
  const originsIn = (start: number, end: number): number[] =>
    isRepaired
      ? []
      : Array.from(mapper.allIn(lines.positionAt(start), lines.positionAt(end), source), at =>
          written.original.lines.offsetOf(at),
        )
  let find: Pairing['siteOfMoved'] | undefined
  return {
    texts,
    root,
    holdsMore: ({ start, end }, own) =>
      texts.isBuild && originsIn(start, end).some(at => at < own.start - 1 || at > own.end + 1),
    siteOfMoved: statement => (find ??= movedExpressions(code, root, at => originsIn(at, at + 1).at(-1)))(statement),
  }
}
