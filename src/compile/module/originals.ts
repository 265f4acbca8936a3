import { relativePath, withoutBom } from '../../platform/support/files'
import type { Warning } from '../../platform/support/warnings'
import type { Exclusions } from '../../syntax/hints/exclusions'
import { mayHaveHints, needsTree, readHints } from '../../syntax/hints/hints'
import { mayHaveV8Hints, type V8Dialect } from '../../syntax/hints/v8-hints'
import { hasParser, parseOriginal, type Original } from '../../syntax/parsing/original'
import type { Parser } from '../../syntax/parsing/parser'
import type { Source } from '../remap/source-map'

export interface OriginalsOptions {
  root: string
  sourceOnly: boolean
  v8Hints?: V8Dialect
  parse: Parser
}

/**
 * Reads the hints in a module's original sources, and applies `sourceOnly`. A source is parsed only if it may have a
 * hint, or `sourceOnly` is on.
 */
export class Originals {
  readonly hints: (Exclusions | undefined)[]
  readonly warnings: Warning[] = []
  readonly parsed: (Original | undefined)[]

  constructor(
    sources: Source[],
    private readonly options: OriginalsOptions,
  ) {
    this.parsed = sources.map(({ path, text }) => {
      const hasSomethingToSay =
        text !== undefined && (options.sourceOnly || mayHaveHints(text) || (options.v8Hints && mayHaveV8Hints(text)))
      return hasSomethingToSay ? parseOriginal(path, withoutBom(text), options.parse) : undefined
    })
    this.hints = this.parsed.map(
      (original, index) => original && this.read(original, relativePath(options.root, sources[index]!.path)),
    )
  }

  private read(original: Original, file: string): Exclusions {
    const hints = readHints(original, this.options.v8Hints)
    for (const line of new Set(hints.unclosedStartLines)) {
      this.warnings.push({
        id: 'unclosed-ignore-start',
        message:
          `${file}:${line} has an "ignore start" hint with no "ignore stop" of its own, ` +
          'so the code after it is left out. Add the stop hint.',
      })
    }
    if (original.problem && ((this.options.sourceOnly && hasParser(file)) || needsTree(original.comments))) {
      this.warnings.push({
        id: 'unreadable-original',
        message:
          `${file} could not be parsed as written (${original.problem}). Generated code in it is counted, ` +
          'and only the hints that survive compiling apply.',
      })
    }
    return hints
  }
}
