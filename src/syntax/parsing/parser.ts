import type { Syntax } from './node'

export type Language = 'js' | 'ts' | 'tsx'

/** Throws a `ParseError` for bad syntax and a `RangeError` for nesting that is too deep. */
export type Parser = (code: string, language: Language) => Syntax

export class ParseError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message)
  }
}
