// Pairing goes by order where a source map says little, and so may take a compiler's own code for the author's. A pair
// counts only if its text or the map bears it out.
import type { TextEvidence } from '../../lines/pairing/written-source'
import type { FunctionItem, Items } from '../../record/model/items'
import type { Exclusions } from '../../syntax/hints/exclusions'
import type { Node, Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import type { CounterSite } from '../instrument/plan'
import { idOf } from './counter-ids'

/** A source as its author wrote it. */
export interface WrittenText {
  path: string
  original: Original
  hints: Exclusions
}

/** Whether a piece of compiled code stands for a piece of the source. */
export type IsSameCode = (compiled: Span, written: Span & { region?: Span }) => boolean

const NAME = /[\p{ID_Start}$_][\p{ID_Continue}$]*/gu
const COMMENT = /\/\*[^]*?\*\/|(?<!:)\/\/.*/g
const STRING_OR_KEY = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[{,]\s*[\w$]+\s*:/g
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
  return new Set(words.map(word => word.replace(/^[_$]+|[$\d]+$/g, '')).filter(word => !KEYWORDS.has(word)))
}

export interface CodeAndSource {
  code: string
  source: string
  /** Whether the first mapping in the compiled code leads into the written code. Undefined if there is none. */
  leadsInto: (compiled: Span, written: Span) => boolean | undefined
  /** A build may have been minified, so its names say nothing. */
  isBuild: boolean
}

export interface Pairing {
  texts: CodeAndSource
  /** The tree of the compiled code. */
  root: Node
  /** Whether compiled code holds more of the source than some written code, as after a minifier has joined it. */
  holdsMore: IsSameCode
  siteOfMoved: (statement: Node) => CounterSite | undefined
  /** The module has all of the source's code, as a part or a bundle may not. */
  isWhole: boolean
}

export function sameCodeTest({ code, source, leadsInto, isBuild }: CodeAndSource): IsSameCode {
  return (compiled, written) => {
    const isMapped = leadsInto(compiled, written)
    if (isMapped && isBuild) return true
    const [text, ownText] = [code.slice(compiled.start, compiled.end), source.slice(written.start, written.end)]
    if (SOLID_CONDITION.test(text) || (JSX.test(ownText) && (isMapped || text.includes('_tmpl$')))) return true
    const [found, own] = [namesIn(text), namesIn(ownText)]
    // Code that refers to nothing may be a constant that a compiler has put in.
    if (!namesIn(text.replace(STRING_OR_KEY, '')).size) return true
    const shared = [...own].filter(name => found.has(name)).length
    return isMapped ? shared > 0 || !own.size : shared > 0 && shared * 2 >= own.size
  }
}

/** Lets pairing test each pair. Its items must have the ids of the compiled ones in place of hits. */
export function evidenceOf(
  { statements, functions, branches }: Items,
  texts: CodeAndSource,
  isSameCode = sameCodeTest(texts),
): TextEvidence {
  const { code, source, leadsInto } = texts
  const spans = {
    statement: statements,
    function: functions.map(({ decl, body }) => ({ start: decl.start, end: body.end })),
    arm: branches.flatMap(branch => branch.arms.map(() => branch)),
  }
  const arrowValues = new Set(functions.map(({ body }) => body.start))
  const isArrow = ({ decl, body }: FunctionItem): boolean => /=>[\s(]*$/.test(code.slice(decl.start, body.start))
  const isMadeUp = (arm: Span | undefined): boolean =>
    !!arm &&
    code.endsWith('void 0', arm.end) &&
    leadsInto({ start: arm.end - 'void 0'.length, end: arm.end }, arm) === undefined
  return {
    mayCount(item, written) {
      const compiled = spans[item.kind][idOf(item)]!
      // The value of an arrow waits for a call, so it shows nothing of the statement that holds the arrow.
      const isPutOff = written.region && arrowValues.has(compiled.start) && !source.startsWith('return', written.start)
      // A compiler makes arrows of its own for a decorated method, and maps them to its name.
      const isOtherKind =
        item.kind === 'function' && written.node?.type !== 'ArrowFunctionExpression' && isArrow(functions[idOf(item)]!)
      return !isPutOff && !isOtherKind && isSameCode(compiled, written)
    },
    isNullCheck(arm) {
      const { type, arms } = spans.arm[idOf(arm)]!
      return type === 'cond-expr' ? isMadeUp(arms[0]) : type === 'binary-expr' && isMadeUp(arms.at(-1))
    },
  }
}
