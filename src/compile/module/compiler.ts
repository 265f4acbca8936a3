import { messageOf } from '../../platform/support/errors'
import { digest, relativePath, withoutQuery } from '../../platform/support/files'
import { timed } from '../../platform/support/timing'
import type { Warning } from '../../platform/support/warnings'
import type { Items } from '../../record/model/items'
import { countedTargets } from '../../record/model/layout'
import { mayHaveCompilerHints } from '../../syntax/hints/hints'
import type { V8Dialect } from '../../syntax/hints/v8-hints'
import type { Node, Syntax } from '../../syntax/parsing/node'
import { ParseError, type Parser } from '../../syntax/parsing/parser'
import { columnOf, lineOf, LineTable, offsetIn } from '../../syntax/parsing/position'
import { emit } from '../instrument/emit'
import { loadEngine, type Engine, type EngineName } from '../instrument/engine'
import { releaseTree, type Plan } from '../instrument/plan'
import type { Linking } from '../instrument/preamble'
import { outlineOf } from '../outline/build-outline'
import { lineBreakOf, Mapper } from '../remap/mapper'
import type { SourceMap } from '../remap/source-map'
import { compileAsWritten } from './as-written'
import type { CompileCache } from './cache'
import { CompileError } from './compile-error'
import { ownTextOf, usableSourceMap, type CompileInput } from './input'
import type { ModuleWithMap } from './module-layout'
import { partsImportedBy } from './module-parts'
import { variantOf, type CompiledCode } from './module-variant'
import { withOutput, type Compiled, type Variant } from './variant'

export interface CompilerOptions extends Linking {
  root: string
  engine: EngineName
  ignoreClassMethods: readonly string[]
  sourceOnly: boolean
  shortCircuits: boolean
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
    const map = usableSourceMap(input, this.options)
    const sources = map.sources.flatMap(({ path, text }) => [path, text ?? ''])
    const onDisk = ownTextOf(input, map)
    if (onDisk !== undefined && onDisk !== map.sources[0]!.text) sources.push(onDisk)
    const id = digest(this.fingerprint, String(withCode), moduleId, code, map.mappings, ...sources)
    return this.cachedOr(id, moduleId, () => this.compileAnew(id, this.trace(input, map, onDisk), withCode))
  }

  /** Instruments a script's own text, which must have no BOM. Returns undefined when that text cannot be parsed. */
  compileAsWritten(moduleId: string, text: string, withCode = true): Compiled | undefined {
    const id = digest(this.fingerprint, 'as written', String(withCode), moduleId, text)
    const options = { ...this.options, parse: this.parse }
    return this.cachedOr(id, moduleId, () =>
      timed('as written', () => compileAsWritten(id, { moduleId, text, withCode }, this.engine, options)),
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
    const map = usableSourceMap(input, { ...this.options, sourceOnly: false })
    const module = this.trace(input, map, ownTextOf(input, map))
    const needsSyntax = mayHaveCompilerHints(input.code) || !items.statements.length
    const syntax = needsSyntax ? this.parseModule(module) : undefined
    return this.variantOf(id, { module, items, toPosition: at => at, syntax })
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
    const { sourceOnly, searchesEarlierLines } = this.options
    const lineBreak = lineBreakOf(code, map)
    const mapper = timed('remap', () => new Mapper(map, lineBreak, sourceOnly || searchesEarlierLines))
    const parts = partsImportedBy(moduleId, code)
    return { moduleId, code, map, mapper, onDisk, parts, lines: new LineTable(code, lineBreak) }
  }

  private compileAnew(id: string, module: ModuleWithMap, withCode: boolean): Compiled {
    const { moduleId, code, lines, mapper } = module
    const { engine } = this
    const syntax = timed('parse', () => this.parseModule(module))
    const plans: Plan[] = []
    const planOf = (text: string, root: Node): Plan =>
      plans[plans.push(engine.plan(text, root, this.options.ignoreClassMethods)) - 1]!
    const plan = timed('find items', () => planOf(code, syntax.root))
    const toPosition = (offset: number): number => lines.positionAt(offset)
    const variant = timed('remap', () =>
      this.variantOf(id, { module, items: plan, toPosition, syntax, own: { plan, planOf } }),
    )
    plans.slice(this.options.outlines ? 1 : 0).forEach(releaseTree)
    // A module without items gets no counters, but still says that it was loaded.
    if (!withCode || !variant.hasCode) return { variant }
    const mappedOffsets = mapper.generated.map(at => offsetIn(lines, at)).filter(offset => offset < code.length)
    const targets = countedTargets(variant.layout)
    const { outlines: countsLoads } = this.options
    const output = timed('insert counters', () =>
      emit({ code, plan, targets, id, moduleId, mappedOffsets, linking: this.options, countsLoads }),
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

  private variantOf(id: string, compiled: Omit<CompiledCode, 'parseModule'>): Variant {
    const parseModule = (): Syntax => this.parseModule(compiled.module)
    return variantOf(id, { ...compiled, parseModule }, { ...this.options, parse: this.parse })
  }

  private nameOf(moduleId: string): string {
    return relativePath(this.options.root, withoutQuery(moduleId))
  }
}
