import type { Exclusions } from '../hints/exclusions'
import { mayHaveCompilerHints, readNodeHints } from '../hints/hints'
import type { V8Dialect } from '../hints/v8-hints'
import { emit } from '../instrument/emit'
import { loadEngine, type Engine, type EngineName } from '../instrument/engine'
import { releaseTree } from '../instrument/plan'
import type { OwnPreamble } from '../instrument/preamble'
import type { Items } from '../model/items'
import { countedTargets, isEmptyLayout } from '../model/layout'
import { outlineOf } from '../outline/build-outline'
import { lineBreakOf, Mapper } from '../remap/mapper'
import type { SourceMap } from '../remap/source-map'
import { messageOf } from '../support/errors'
import { digest, relativePath, withoutQuery } from '../support/files'
import { timed } from '../support/timing'
import type { Warning } from '../support/warnings'
import type { Span, Syntax } from '../syntax/node'
import { ParseError, type Parser } from '../syntax/parser'
import { columnOf, lineOf, LineTable, offsetIn, type Position } from '../syntax/position'
import { isEmptyProgram } from '../syntax/types'
import { compileAsWritten } from './as-written'
import type { CompileCache } from './cache'
import { CompileError } from './compile-error'
import { ownTextOf, usableSourceMap, type CompileInput } from './input'
import { judgeMap } from './map-problems'
import { layOutModule, type ModuleWithMap } from './module-layout'
import { partsImportedBy } from './module-parts'
import { Originals } from './originals'
import { hashOfSource } from './source-hashes'
import { withOutput, type Compiled, type Variant } from './variant'

export interface CompilerOptions {
  root: string
  engine: EngineName
  ignoreClassMethods: readonly string[]
  sourceOnly: boolean
  shortCircuits: boolean
  /** The global that holds the counters, if not the one that Vitest's workers drain. */
  storeKey?: string
  /** It is no part of a variant's id, so a compiler with it must have no cache. */
  ownPreamble?: OwnPreamble
  /**
   * Leaves out the helper code that a compiler adds. Upstream counts it, at the place of the mapped code next to it.
   */
  dropsHelpers?: boolean
  /** Leaves out the statements that React's Fast Refresh adds in a dev server. */
  dropsFastRefresh?: boolean
  v8Hints?: V8Dialect
  /** Variants get an outline, for incremental runs. */
  outlines?: boolean
  /**
   * Whether an item that ends on an unmapped line may take a mapping from an earlier line, as on Vitest 4 and later.
   */
  searchesEarlierLines: boolean
  /** Whether a source that is not on disk can have a row, as on Vitest 3. */
  reportsMissingFiles: boolean
}

/** Takes a module through parsing, remapping and instrumenting. */
export class Compiler {
  /** A hash of the options. Variants that were compiled with other options get other ids. */
  readonly fingerprint: string
  private loadedEngine: Engine | undefined

  constructor(
    readonly options: CompilerOptions,
    private readonly cache: CompileCache | undefined,
    private readonly warn: (warning: Warning) => void,
  ) {
    this.fingerprint = digest(JSON.stringify(options))
  }

  readonly parse: Parser = (code, language) => this.engine.parse(code, language)

  /** Compiles a module. For an untested file `withCode` is false, since only its layout is needed. */
  compile(input: CompileInput, withCode: boolean): Compiled {
    const { moduleId, code } = input
    const map = usableSourceMap(input, this.options.reportsMissingFiles)
    const sources = map.sources.flatMap(({ path, text }) => [path, text ?? ''])
    const onDisk = ownTextOf(input, map)
    if (onDisk !== undefined && onDisk !== map.sources[0]!.text) sources.push(onDisk)
    const id = digest(this.fingerprint, String(withCode), moduleId, code, map.mappings, ...sources)
    return this.cachedOr(id, moduleId, () => this.compileAnew(id, this.trace(input, map, onDisk), withCode))
  }

  /** Instruments a script's own text, which must have no BOM. Returns undefined when that text cannot be parsed. */
  compileAsWritten(moduleId: string, text: string): Compiled | undefined {
    const id = digest(this.fingerprint, 'as written', moduleId, text)
    const options = { ...this.options, parse: this.parse }
    return this.cachedOr(id, moduleId, () =>
      timed('as written', () => compileAsWritten(id, moduleId, text, this.engine, options)),
    )
  }

  private cachedOr<Result extends Compiled | undefined>(
    id: string,
    moduleId: string,
    compile: () => Result,
  ): Compiled | Result {
    const cached = this.cached(id)
    if (cached) return cached
    try {
      const compiled = compile()
      if (compiled) timed('write cache', () => this.cache?.set(id, compiled))
      return compiled
    } catch (error) {
      const isTooDeep = error instanceof RangeError && /stack|deep/i.test(error.message)
      throw isTooDeep ? CompileError.tooDeep(this.nameOf(moduleId)) : error
    }
  }

  cached(id: string): Compiled | undefined {
    return timed('read cache', () => this.cache?.get(id))
  }

  /** Makes a variant of a module whose items a user's own instrumenter has found. Their spans are in positions. */
  adopt(id: string, input: CompileInput, items: Items): Variant {
    const map = usableSourceMap(input, this.options.reportsMissingFiles)
    const module = this.trace(input, map, ownTextOf(input, map))
    const needsSyntax = mayHaveCompilerHints(input.code) || !items.statements.length
    const syntax = needsSyntax ? this.parseModule(module) : undefined
    return this.remap(id, module, items, at => at, syntax)
  }

  private get engine(): Engine {
    return (this.loadedEngine ??= timed('load engine', () => {
      try {
        return loadEngine(this.options.engine, this.options.shortCircuits)
      } catch (error) {
        if (this.options.engine !== 'oxc') throw error
        const reason = messageOf(error).split('\n', 1)[0]
        this.warn({
          id: 'oxc-unavailable',
          message:
            'oxc-parser did not load, so the default engine is used. Reinstall with optional dependencies. ' +
            `(${reason})`,
        })
        return loadEngine('babel', this.options.shortCircuits)
      }
    }))
  }

  private trace({ moduleId, code }: CompileInput, map: SourceMap, onDisk: string | undefined): ModuleWithMap {
    const lineBreak = lineBreakOf(code, map)
    const mapper = timed('remap', () => new Mapper(map, lineBreak, this.options.searchesEarlierLines))
    const parts = partsImportedBy(moduleId, code)
    return { moduleId, code, map, mapper, onDisk, parts, lines: new LineTable(code, lineBreak) }
  }

  private compileAnew(id: string, module: ModuleWithMap, withCode: boolean): Compiled {
    const { moduleId, code, lines, mapper } = module
    const { engine } = this
    const syntax = timed('parse', () => this.parseModule(module))
    const plan = timed('find items', () => engine.plan(code, syntax.root, this.options.ignoreClassMethods))
    const variant = timed('remap', () => this.remap(id, module, plan, offset => lines.positionAt(offset), syntax))
    if (!this.options.outlines) releaseTree(plan)
    // A module without items gets no counters, but still says that it was loaded.
    if (!withCode || !variant.hasCode) return { variant }
    const mappedOffsets = mapper.generated.map(at => offsetIn(lines, at)).filter(offset => offset < code.length)
    const targets = countedTargets(variant.layout)
    const { storeKey, ownPreamble, outlines: countsLoads } = this.options
    const output = timed('insert counters', () =>
      emit({ code, plan, targets, id, moduleId, mappedOffsets, storeKey, ownPreamble, countsLoads }),
    )
    const counted = {
      code,
      plan,
      layout: variant.layout,
      slotMap: output.slotMap,
      loads: output.loads,
      root: this.options.root,
    }
    const outline = this.options.outlines ? timed('outline', () => outlineOf(counted, syntax.root)) : undefined
    return withOutput(variant, output, outline)
  }

  private parseModule({ moduleId, code, lines, mapper }: ModuleWithMap): Syntax {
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
    module: ModuleWithMap,
    items: Items,
    toPosition: (value: number) => Position,
    syntax: Syntax | undefined,
  ): Variant {
    const { moduleId, map, mapper, parts } = module
    const originals = new Originals(map.sources, { ...this.options, parse: this.parse })
    const generatedHints = syntax && compilerHints(module, syntax, originals.hints)
    const input = {
      module,
      items,
      toPosition,
      originals,
      generatedHints,
      syntax: () => syntax ?? this.parseModule(module),
    }
    const layout = layOutModule(input, { ...this.options, parse: this.parse })
    const isIgnored = [generatedHints, ...originals.hints].some(hints => hints?.wholeFile)
    const hasCode = !isEmptyLayout(layout) || (!isIgnored && syntax !== undefined && !isEmptyProgram(syntax.root))

    const spans = [...items.statements.filter(({ isAdded }) => !isAdded), ...items.functions.map(({ body }) => body)]
    const isPlaced = ({ start, end }: Span): boolean => mapper.map(toPosition(start), toPosition(end)) !== undefined
    const { isUnmapped, warnings: mapWarnings } = judgeMap(module, this.nameOf(moduleId), this.parse, {
      hasItems: spans.length > 0,
      isAnyPlaced: isIgnored || spans.some(isPlaced),
    })
    const hasItemsToNarrow = !isEmptyLayout(layout)
    const warnings = originals.warnings.filter(({ id }) => id !== 'unreadable-original' || hasItemsToNarrow)
    const sourceHashes = map.sources.map(({ text }) => (text === undefined ? undefined : hashOfSource(text)))
    return { id, moduleId, layout, sourceHashes, hasCode, isUnmapped, parts, warnings: [...warnings, ...mapWarnings] }
  }

  private nameOf(moduleId: string): string {
    return relativePath(this.options.root, withoutQuery(moduleId))
  }
}

function compilerHints(
  { code, lines }: ModuleWithMap,
  syntax: Syntax,
  sourceHints: (Exclusions | undefined)[],
): Exclusions | undefined {
  if (!mayHaveCompilerHints(code)) return undefined
  const hints = readNodeHints({ text: code, lines, ...syntax })
  // In a bundle, a `file` hint that came from one source speaks for that source alone.
  if (sourceHints.some(source => source?.wholeFile)) hints.wholeFile = false
  return hints
}
