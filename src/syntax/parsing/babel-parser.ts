import { createRequire } from 'node:module'
import type * as Babel from '@babel/parser'
import type { Comment, Node } from './node'
import { ParseError, type Language, type Parser } from './parser'

const SHARED: Babel.ParserPlugin[] = [
  'decoratorAutoAccessors',
  'deferredImportEvaluation',
  'sourcePhaseImports',
  'deprecatedImportAssert',
  'decorators',
]
const PLUGINS: Record<Language, Babel.ParserPlugin[]> = {
  js: [...SHARED, 'jsx'],
  ts: [...SHARED, 'typescript'],
  tsx: [...SHARED, 'typescript', 'jsx'],
}

export function loadBabelParser(): Parser {
  return babelParser(createRequire(import.meta.url)('@babel/parser') as typeof Babel)
}

export function babelParser({ parse }: Pick<typeof Babel, 'parse'>): Parser {
  return (code, language) => {
    try {
      const file = parse(code, {
        sourceType: 'module',
        plugins: PLUGINS[language],
        attachComment: false,
        allowReturnOutsideFunction: true,
        // The parser tolerates errors such as breaches of strict mode. Node will report those when the code runs.
        errorRecovery: true,
      })
      const fatal = file.errors?.find(
        error =>
          /^(Missing|Unexpected|Unterminated|Invalid)/.test(error.reasonCode) && !TOLERATED.has(error.reasonCode),
      )
      if (fatal) throw fatal
      return { root: file.program as unknown as Node, comments: file.comments as Comment[] }
    } catch (error) {
      if (error instanceof RangeError) throw error
      const { message, pos } = error as Babel.ParseError
      throw new ParseError(message.replace(/ \(\d+:\d+\)$/, ''), pos ?? 0)
    }
  }
}

const TOLERATED = new Set(['UnexpectedReservedWord', 'UnexpectedNewTarget'])
