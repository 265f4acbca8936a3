import { CompileError, doesNotCompile } from '../../compile/module/compile-error'
import type { Compiler } from '../../compile/module/compiler'
import type { CompileInput } from '../../compile/module/input'
import type { Variant } from '../../compile/module/variant'
import { mapOf } from '../../compile/remap/source-map'
import { CAPTURED_EARLY, EarlyCounters } from '../../compile/source-only/early-counters'
import { quietly } from '../../platform/support/errors'
import { plainText, tryRead, withoutQuery } from '../../platform/support/files'
import type { Warnings } from '../../platform/support/warnings'
import { OWN_DIRECTORY } from '../../platform/vitest/browser-access'
import { trueName } from '../../platform/vitest/odd-names'
import { vitestNode } from '../../platform/vitest/running-vitest'
import { isEmptyLayout } from '../../record/model/layout'
import { hasCountedCode } from '../../syntax/parsing/counted-code'
import { isPlainScript } from '../../syntax/parsing/original'
import { instrumentWith, type Instrumenter } from './foreign-instrumenter'
import { EMPTY_MAP, isCode, sourceMapOf, WRAPPER_QUERY, type TransformContext } from './hook-input'
import type { VariantRegistry } from './variant-registry'

export interface Transformed {
  code: string
  map: unknown
}

interface Instrumented {
  variant: Variant
  output?: Transformed
}

export interface TransformerParts {
  root: string
  compiler: Compiler
  registry: VariantRegistry
  warnings: Warnings
  includes: (file: string) => boolean
  canonicalPath: (file: string) => string
  /** The user's own instrumenter, if there is one. */
  foreign: () => Instrumenter | undefined
}

/** A module's variant, and its code as it reached the provider's hook. */
export interface Captured {
  variant: Variant
  code: string
}

/**
 * The message of the error that ends a transform which was started only to learn a layout. Vite caches nothing of a
 * failed transform.
 */
const CAPTURED = 'The module was compiled for its coverage only'

/** There is no variant when the compiled code cannot be parsed. */
const needsEarlyCounters = (variant: Variant | undefined): boolean => !variant || !!variant.needsEarlyCounters

/** Answers Vite's transform hook, and remembers what each module turned into. */
export class ModuleTransformer {
  /** Files that a test loaded, and that could not be parsed or traced back. */
  readonly unmeasured = new Set<string>()
  readonly early: EarlyCounters<Variant>
  private readonly captures = new Map<string, (input: CompileInput) => void>()
  private readonly lastCaptures = new Map<string, Promise<unknown>>()
  private readonly latest = new WeakMap<object, Map<string, Variant>>()

  constructor(private readonly parts: TransformerParts) {
    this.early = new EarlyCounters(parts.compiler, id => this.wants(id) && !parts.foreign())
  }

  wants(id: string): boolean {
    const file = trueName(withoutQuery(id))
    return (
      !vitestNode.isCSSRequest(id) &&
      !WRAPPER_QUERY.test(id) &&
      !file.startsWith(OWN_DIRECTORY) &&
      this.parts.includes(file)
    )
  }

  asWritten(file: string, text = tryRead(file) ?? ''): Variant | undefined {
    return this.parts.compiler.compileAsWritten(file, plainText(text), false)?.variant
  }

  /**
   * The variant of a script that no test loaded, if parsing is enough to make it. A build has to be traced to its
   * sources, and only a compiler can tell whether a file without items has any code.
   */
  withoutCompiling(file: string): Variant | undefined {
    const { compiler, foreign, canonicalPath } = this.parts
    // A test did load such a file, and compiling it again names the fault.
    if ([...this.unmeasured].some(other => canonicalPath(other) === file)) return undefined
    const text = compiler.options.sourceOnly && !foreign() && isPlainScript(file) ? tryRead(file) : undefined
    if (text === undefined || text.includes('sourceMappingURL=')) return undefined
    const variant = this.asWritten(file, text)
    return variant && !isEmptyLayout(variant.layout) ? variant : undefined
  }

  hasCountedCode(file: string): boolean {
    return hasCountedCode(file, this.parts.compiler.parse)
  }

  /**
   * Runs the transform that `start` begins, only to see its result. Returns undefined if the module is not code. With
   * `asLoaded`, the variant has counters, as for a test's import.
   */
  capture(id: string, start: () => Promise<unknown>, asLoaded = false): Promise<Captured | undefined> {
    // Captures of one file run one after another, since the hook can tell captures apart only by their file.
    const key = this.captureKey(id)
    const work = (): Promise<Captured | undefined> => this.captureAlone(id, start, asLoaded)
    const captured = this.lastCaptures.get(key)?.then(work, work) ?? work()
    this.lastCaptures.set(key, captured)
    return captured.finally(() => this.lastCaptures.get(key) === captured && this.lastCaptures.delete(key))
  }

  private async captureAlone(
    id: string,
    start: () => Promise<unknown>,
    asLoaded: boolean,
  ): Promise<Captured | undefined> {
    let input: CompileInput | undefined
    this.captures.set(this.captureKey(id), arrived => (input = arrived))
    try {
      await start()
    } catch (error) {
      if (!input) throw error
    } finally {
      this.captures.delete(this.captureKey(id))
    }
    if (!input) return undefined
    const early = this.early.variantIn(input.code, id)
    if (early) return { variant: early, code: input.code }
    if (isCode(input, asLoaded)) return { variant: this.instrument(input, asLoaded).variant, code: input.code }
    return this.asUnmappedCode(input)
  }

  /** Vitest 3 rewrites the drive letter and the query of an id before it calls the provider. */
  private captureKey(id: string): string {
    return this.parts.canonicalPath(withoutQuery(id))
  }

  /**
   * Handles a file of an unknown type that came without a source map. A plugin makes no function or branch of plain
   * data, so if there is one, the file is code that lost its map.
   */
  private asUnmappedCode(input: CompileInput): Captured | undefined {
    const isUntouched = input.map?.sourcesContent?.[0] === input.code
    if (isUntouched || !/=>|\bfunction\b|\bif\b|[?&|]/.test(input.code)) return undefined
    const { variant } = this.parts.compiler.compile({ ...input, map: undefined }, false)
    if (!variant.layout.functions.length && !variant.layout.branches.length) return undefined
    return { variant: this.parts.compiler.compile({ ...input, map: EMPTY_MAP }, false).variant, code: input.code }
  }

  transform(code: string, id: string, context: TransformContext): Transformed | undefined {
    const capture = WRAPPER_QUERY.test(id) ? undefined : this.captures.get(this.captureKey(id))
    if (!capture && !this.wants(id)) return undefined
    const early = this.early.variantIn(code, id)
    const input = { moduleId: id, code, map: early ? undefined : sourceMapOf(id, context, this.parts) }
    let instrumented: Instrumented | undefined
    const instrument = (): Instrumented => (instrumented ??= this.instrument(input, true))
    if (!early) this.early.endTrial(code, id, () => needsEarlyCounters(quietly(instrument)?.variant))
    if (capture) {
      capture(input)
      throw new Error(early ? CAPTURED_EARLY : CAPTURED)
    }
    if (early) return void this.remember(context.environment, early)
    if (!isCode(input, true)) return undefined
    try {
      const { variant, output } = instrument()
      this.remember(context.environment, variant)
      return output
    } catch (error) {
      if (!(error instanceof CompileError) || error.isTooDeep) throw error
      // The module is left without counters and the test goes on, since a later plugin may understand its syntax.
      this.unmeasured.add(withoutQuery(id))
      this.parts.warnings.add(doesNotCompile(error.message))
      return undefined
    }
  }

  /** Registers a variant that was just instrumented, or that came out of Vitest's cache. */
  remember(environment: object | undefined, variant: Variant): void {
    variant.warnings.forEach(warning => this.parts.warnings.add(warning))
    if (variant.isUnmapped) this.unmeasured.add(withoutQuery(variant.moduleId))
    else this.unmeasured.delete(variant.moduleId)
    if (variant.hasCode) this.parts.registry.add(variant)
    if (!environment) return
    if (!this.latest.has(environment)) this.latest.set(environment, new Map())
    this.latest.get(environment)!.set(variant.moduleId, variant)
  }

  latestVariant(environment: object, id: string): Variant | undefined {
    return this.latest.get(environment)?.get(id)
  }

  instrument(input: CompileInput, withCode: boolean): Instrumented {
    const foreign = this.parts.foreign()
    if (foreign) {
      const { variant, ...output } = instrumentWith(foreign, this.parts.compiler, input)
      return { variant, output: variant.hasCode ? output : undefined }
    }
    const { variant, output } = this.parts.compiler.compile(input, withCode)
    return { variant, output: output && { code: output.code, map: mapOf(input.moduleId, input.code, output.mappings) } }
  }
}
