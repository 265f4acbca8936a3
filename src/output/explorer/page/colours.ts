import {
  createHighlighterCoreSync,
  type GrammarState,
  type HighlighterCore,
  type LanguageRegistration,
} from '@shikijs/core'
import { createJavaScriptRegexEngine } from '@shikijs/engine-javascript'
import { getOrCreate } from '../../../platform/support/collections'
import { PARTS, type Grammar } from '../format'
import type { OpenedSource } from './sources'
import { unpack } from './stored'

export interface ColouredToken {
  length: number
  /** The name of a CSS class in code.css. */
  kind: string
}

const SCOPES = {
  comment: ['comment', 'punctuation.definition.comment'],
  keyword: ['keyword', 'storage'],
  string: ['string', 'punctuation.definition.string'],
  constant: ['constant', 'support.constant', 'variable.language'],
  function: ['entity.name.function', 'support.function'],
  type: ['entity.name.type', 'entity.other.inherited-class', 'support.type', 'support.class'],
  tag: ['entity.name.tag', 'support.class.component'],
  attribute: ['entity.other.attribute-name'],
  plain: ['meta.template.expression', 'meta.embedded', 'source.ts.embedded', 'source.js.embedded'],
}

/** Each "colour" is the name of a class, so that the style sheet decides for both themes. */
const THEME = {
  name: 'classes',
  fg: 'plain',
  bg: 'none',
  settings: Object.entries(SCOPES).map(([kind, scope]) => ({ scope, settings: { foreground: kind } })),
}

/**
 * Colouring is slow and must start at the top of a file. It pauses after this many lines, to keep the page responsive.
 */
const LINES_A_TURN = 50
const MAX_LINE_LENGTH = 2000

const engine = createJavaScriptRegexEngine({ forgiving: true })
const highlighters = new Map<Grammar, Promise<HighlighterCore>>()
const progress = new Map<OpenedSource, { lines: ColouredToken[][]; state?: GrammarState }>()

async function createHighlighter(grammar: Grammar): Promise<HighlighterCore> {
  const langs = await unpack<LanguageRegistration[]>(PARTS.grammar(grammar))
  return createHighlighterCoreSync({ engine, langs, themes: [THEME] })
}

/** The tokens of each line, at least as far as `lastLine`. */
export async function coloursOf(
  source: OpenedSource,
  lastLine: number,
  signal: AbortSignal,
): Promise<ColouredToken[][]> {
  const { grammar } = source.file
  if (!grammar) return []
  const highlighter = await getOrCreate(highlighters, grammar, () => createHighlighter(grammar))
  const done = getOrCreate(progress, source, () => ({ lines: [] }))
  while (done.lines.length < Math.min(lastLine, source.text.length) && !signal.aborted) {
    const code = source.text.slice(done.lines.length, done.lines.length + LINES_A_TURN).join('\n')
    const options = {
      lang: grammar,
      theme: THEME.name,
      grammarState: done.state,
      tokenizeMaxLineLength: MAX_LINE_LENGTH,
      tokenizeTimeLimit: 0,
    }
    const { tokens, grammarState } = highlighter.codeToTokens(code, options)
    done.lines.push(
      ...tokens.map(line => line.map(({ content, color }) => ({ length: content.length, kind: color || 'plain' }))),
    )
    done.state = grammarState
    await new Promise(resolve => setTimeout(resolve))
  }
  return done.lines
}
