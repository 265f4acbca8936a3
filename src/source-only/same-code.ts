// Pairing goes by order where a source map says little, and so may take a compiler's own code for the author's. A pair
// counts only if its text or the map bears it out.
import type { Span } from '../syntax/node'

/** Whether a piece of compiled code stands for a piece of the source. */
export type IsSameCode = (compiled: Span, written: Span) => boolean

const NAME = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu
const COMMENT = /\/\*[^]*?\*\/|(?<!:)\/\/.*/g
/** Solid makes a template of JSX, and a memo of a condition in it. Neither keeps the author's names. */
const SOLID_CONDITION = /^_c\$\d*\(\)$/
const JSX = /<\/|\/>/
const KEYWORDS = new Set(
  (
    'async await break case const continue default else false for function if let new null return switch this throw ' +
    'true typeof undefined var void'
  ).split(' '),
)

/** Compilers rename `x` to `_x` or `x2`. */
function namesIn(text: string): Set<string> {
  const words = text.replace(COMMENT, '').match(NAME) ?? []
  return new Set(words.map(word => word.replace(/^_+|[$\d]+$/g, '')).filter(word => !KEYWORDS.has(word)))
}

export interface CodeAndSource {
  code: string
  source: string
  /** Whether the first mapping in the compiled code leads into the written code. Undefined if there is none. */
  leadsInto: (compiled: Span, written: Span) => boolean | undefined
  /** A build may have been minified, so its names say nothing. */
  isBuild: boolean
}

export function sameCodeTest({ code, source, leadsInto, isBuild }: CodeAndSource): IsSameCode {
  return (compiled, written) => {
    const isMapped = leadsInto(compiled, written)
    if (isMapped && isBuild) return true
    const [text, ownText] = [code.slice(compiled.start, compiled.end), source.slice(written.start, written.end)]
    if (SOLID_CONDITION.test(text) || (JSX.test(ownText) && (isMapped || text.includes('_tmpl$')))) return true
    const [found, own] = [namesIn(text), namesIn(ownText)]
    // Code without a name may be a constant that a compiler has put in.
    if (!found.size) return true
    const shared = [...own].filter(name => found.has(name)).length
    return isMapped ? shared > 0 || !own.size : shared > 0 && shared * 2 >= own.size
  }
}
