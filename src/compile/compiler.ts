import MagicString from 'magic-string'
import { emit } from '../instrument/emit'
import { loadEngine, type Engine, type EngineName } from '../instrument/engine'
import type { Items } from '../model/items'
import { isEmptyLayout } from '../model/layout'
import { lineBreakOf, Mapper } from '../remap/mapper'
import { layOut, mapItems } from '../remap/remap'
import { resolveSourceMap, type RawSourceMap, type SourceMap } from '../remap/source-map'
import { messageOf } from '../support/errors'
import { digest, relativePath, tryRead, withoutQuery } from '../support/files'
import { timed } from '../support/timing'
import type { Warning } from '../support/warnings'
import type { Exclusions } from '../syntax/exclusions'
import { mayHaveCompilerHints, readNodeHints } from '../syntax/hints'
import type { Syntax } from '../syntax/node'
import { isCodeFile } from '../syntax/original'
import { ParseError, type Parser } from '../syntax/parser'
import { columnOf, lineOf, LineTable, type Position } from '../syntax/position'
import { isEmptyProgram } from '../syntax/types'
import type { CompileCache } from './cache'
import { CompileError } from './compile-error'
import { Originals } from './originals'
import type { Compiled, Variant } from './variant'

export interface CompilerOptions {
  root: string
  engine: EngineName
  ignoreClassMethods: readonly string[]
  sourceOnly: boolean
  /** See `Mapper`. */
  searchesEarlierLines: boolean
}

export interface CompileInput {
  moduleId: string
  code: string
  /** Absent when the code is its own source. */
  map: RawSourceMap | undefined
}

/** A module's code with what is needed to trace it back. */
interface Traceable {
  moduleId: string
  code: string
  map: SourceMap
  lines: LineTable
  mapper: Mapper
}

/** Takes a module through parsing, remapping and instrumenting. */
export class Compiler {
  /** Differs whenever the options could shape counters differently. */
  readonly fingerprint: string
  private loadedEngine: Engine | undefined

  constructor(
    private readonly options: CompilerOptions,
    private readonly cache: CompileCache | undefined,
    private readonly warn: (warning: Warning) => void,
  ) {
    this.fingerprint = digest(JSON.stringify(options))
  }

  readonly parse: Parser = (code, language) => this.engine.parse(code, language)

  /** Untested files need a layout only, so `withCode` is false for them. */
  compile({ moduleId, code, map: rawMap }: CompileInput, withCode: boolean): Compiled {
    const map = sourceMapFor(moduleId, code, rawMap)
    const sources = map.sources.flatMap(({ path, text }) => [path, text ?? ''])
    const id = digest(this.fingerprint, String(withCode), moduleId, code, map.mappings, ...sources)
    const cached = this.cached(id)
    if (cached) return cached
    try {
      const compiled = this.compileAnew(id, this.trace(moduleId, code, map), withCode)
      timed('write cache', () => this.cache?.set(id, compiled))
      return compiled
    } catch (error) {
      throw error instanceof RangeError && /stack|deep/i.test(error.message)
        ? CompileError.tooDeep(this.nameOf(moduleId))
        : error
    }
  }

  cached(id: string): Compiled | undefined {
    return timed('read cache', () => this.cache?.get(id))
  }

  /** Lays out the items, in positions, that a user's own instrumenter found. */
  adopt(id: string, { moduleId, code, map }: CompileInput, items: Items): Variant {
    const module = this.trace(moduleId, code, sourceMapFor(moduleId, code, map))
    const needsSyntax = mayHaveCompilerHints(code) || !items.statements.length
    const syntax = needsSyntax ? this.parseModule(module) : undefined
    return this.remap(id, module, items, at => at, syntax)
  }

  private get engine(): Engine {
    return (this.loadedEngine ??= timed('load engine', () => {
      try {
        return loadEngine(this.options.engine)
      } catch (error) {
        if (this.options.engine !== 'oxc') throw error
        const reason = messageOf(error).split('\n', 1)[0]
        this.warn({
          id: 'oxc-unavailable',
          message:
            'oxc-parser did not load, so the default engine is used. Reinstall with optional dependencies. ' +
            `(${reason})`,
        })
        return loadEngine('babel')
      }
    }))
  }

  private trace(moduleId: string, code: string, map: SourceMap): Traceable {
    const lineBreak = lineBreakOf(code, map)
    const mapper = timed('remap', () => new Mapper(map, lineBreak, this.options.searchesEarlierLines))
    return { moduleId, code, map, mapper, lines: new LineTable(code, lineBreak) }
  }

  private compileAnew(id: string, module: Traceable, withCode: boolean): Compiled {
    const { moduleId, code, lines, mapper } = module
    const { engine } = this
    const syntax = timed('parse', () => this.parseModule(module))
    const plan = timed('find items', () => engine.plan(code, syntax.root, this.options.ignoreClassMethods))
    const variant = timed('remap', () => this.remap(id, module, plan, offset => lines.positionAt(offset), syntax))
    // A module without items gets no counters, but still says that it was loaded.
    if (!withCode || !variant.hasCode) return { variant }
    const mappedOffsets = mapper.generated
      .map(at => lines.offsetAt(lineOf(at), columnOf(at)))
      .filter(offset => offset < code.length)
    const { targets } = variant.layout
    const output = timed('insert counters', () => emit({ code, plan, targets, id, moduleId, mappedOffsets }))
    return { variant, output }
  }

  private parseModule({ moduleId, code, lines, mapper }: Traceable): Syntax {
    try {
      return this.parse(code, 'js')
    } catch (error) {
      if (!(error instanceof ParseError)) throw error
      const generated = lines.positionAt(error.offset)
      const at = mapper.map(generated, generated + 1)?.start ?? generated
      throw new CompileError(`${this.nameOf(moduleId)}:${lineOf(at)}:${columnOf(at) + 1}`, error.message)
    }
  }

  private remap(
    id: string,
    module: Traceable,
    items: Items,
    toPosition: (value: number) => Position,
    syntax: Syntax | undefined,
  ): Variant {
    const { moduleId, map, mapper } = module
    const originals = new Originals(map.sources, { ...this.options, parse: this.parse })
    const generatedHints = syntax && compilerHints(module, syntax, originals.hints)
    const mapped = mapItems(items, {
      toPosition,
      map: (start, end) => mapper.map(start, end),
      generatedHints,
      sourceHints: originals.hints,
    })
    const paths = map.sources.map(source => source.path)
    const layout = layOut(originals.narrow(mapped, items), items, paths)
    const problem = items.statements.length > 0 && isCodeFile(withoutQuery(moduleId)) && sourceMapProblem(module)
    if (problem) originals.warnings.push({ id: 'unusable-source-map', message: `${this.nameOf(moduleId)} ${problem}` })
    const isIgnored = [generatedHints, ...originals.hints].some(hints => hints?.wholeFile)
    const hasCode = !isEmptyLayout(layout) || (!isIgnored && syntax !== undefined && !isEmptyProgram(syntax.root))
    return { id, moduleId, layout, hasCode, warnings: originals.warnings }
  }

  private nameOf(moduleId: string): string {
    return relativePath(this.options.root, withoutQuery(moduleId))
  }
}

function sourceMapFor(moduleId: string, code: string, map: RawSourceMap | undefined): SourceMap {
  const path = withoutQuery(moduleId)
  if (map && /[^;]/.test(map.mappings)) return resolveSourceMap(map, path)
  // A file whose own map is empty can still be reported as it is.
  const text = map ? tryRead(path) : code
  if (map && !(code.trim() && text?.startsWith(code.trimEnd()))) return resolveSourceMap(map, path)
  return { mappings: new MagicString(code).generateMap({ hires: 'boundary' }).mappings, sources: [{ path, text }] }
}

function compilerHints(
  { code, lines }: Traceable,
  syntax: Syntax,
  sourceHints: (Exclusions | undefined)[],
): Exclusions | undefined {
  if (!mayHaveCompilerHints(code)) return undefined
  const hints = readNodeHints({ text: code, lines, ...syntax })
  // In a bundle, a `file` hint that came from one source speaks for that source alone.
  if (sourceHints.some(source => source?.wholeFile)) hints.wholeFile = false
  return hints
}

function sourceMapProblem({ moduleId, code, map, mapper }: Traceable): string | undefined {
  if (moduleId.includes('?')) return undefined
  if (!mapper.generated.length)
    return 'is left out: its source map is empty. Make the plugin or build that transforms it produce one.'
  const isOwnSource = map.sources.length === 1 && map.sources[0]!.path === moduleId
  if (isOwnSource && /^\/\/[#@] sourceMappingURL=\S+\s*$(?![^])/m.test(map.sources[0]!.text ?? code)) {
    return 'names a source map that is missing or broken, so it is reported as it is. Rebuild it, or exclude it.'
  }
  return undefined
}
