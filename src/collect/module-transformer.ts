import MagicString from 'magic-string'
import { isCSSRequest } from 'vitest/node'
import { CompileError, doesNotCompile } from '../compile/compile-error'
import type { CompileInput, Compiler } from '../compile/compiler'
import type { Variant } from '../compile/variant'
import { OWN_DIRECTORY } from '../host/browser-access'
import { trueName } from '../host/odd-names'
import type { RawSourceMap } from '../remap/source-map'
import { messageOf } from '../support/errors'
import { relativePath, withoutQuery } from '../support/files'
import type { Warnings } from '../support/warnings'
import { isCodeFile } from '../syntax/original'
import { instrumentWith, type Instrumenter } from './foreign-instrumenter'
import type { VariantRegistry } from './variant-registry'

/** Marks a request that is made only to learn a file's layout. */
export const UNTESTED_QUERY = '?vitest-uncovered-coverage=true'

// These give a file's text, address or a wrapper, and not the file as a module.
const WRAPPER_QUERY = /[?&](raw|url|inline|worker|sharedworker)(&|=|$)/

export interface TransformContext {
  getCombinedSourcemap: () => RawSourceMap
  environment?: object
}

export interface Transformed {
  code: string
  map: unknown
}

export interface TransformerParts {
  root: string
  compiler: Compiler
  registry: VariantRegistry
  warnings: Warnings
  includes: (file: string) => boolean
  /** The user's own instrumenter, if there is one. */
  foreign: () => Instrumenter | undefined
}

/** Answers Vite's transform hook, and remembers what each module turned into. */
export class ModuleTransformer {
  /** The latest variant of each file that was requested with `UNTESTED_QUERY`. */
  readonly untested = new Map<string, Variant>()
  /** Files that a test loaded, and that could not be parsed. */
  readonly unparsed = new Set<string>()
  private readonly latest = new WeakMap<object, Map<string, Variant>>()

  constructor(private readonly parts: TransformerParts) {}

  wants(id: string): boolean {
    const file = trueName(withoutQuery(id))
    return !isCSSRequest(id) && !WRAPPER_QUERY.test(id) && !file.startsWith(OWN_DIRECTORY) && this.parts.includes(file)
  }

  transform(code: string, id: string, context: TransformContext): Transformed | undefined {
    if (!this.wants(id)) return undefined
    const isUntested = id.endsWith(UNTESTED_QUERY)
    const input = { moduleId: isUntested ? withoutQuery(id) : id, code, map: this.sourceMapOf(id, context) }
    if (isUntested) {
      this.untested.delete(input.moduleId)
      if (isCode(input, false)) this.untested.set(input.moduleId, this.instrument(input, false).variant)
      // Nothing runs this module, so the rest of Vite's pipeline gets no work.
      return { code: '', map: { mappings: '' } }
    }
    if (!isCode(input, true)) return undefined
    try {
      const { variant, output } = this.instrument(input, true)
      this.unparsed.delete(withoutQuery(id))
      this.remember(context.environment, variant)
      return output
    } catch (error) {
      if (!(error instanceof CompileError) || error.isTooDeep) throw error
      // A later plugin may understand it, so the test goes on.
      this.unparsed.add(withoutQuery(id))
      this.parts.warnings.add(doesNotCompile(error.message))
      return undefined
    }
  }

  /** For modules that are instrumented now, or come out of Vitest's cache. */
  remember(environment: object | undefined, variant: Variant): void {
    variant.warnings.forEach(warning => this.parts.warnings.add(warning))
    if (variant.hasCode) this.parts.registry.add(variant)
    if (!environment) return
    if (!this.latest.has(environment)) this.latest.set(environment, new Map())
    this.latest.get(environment)!.set(variant.moduleId, variant)
  }

  latestVariant(environment: object, id: string): Variant | undefined {
    return this.latest.get(environment)?.get(id)
  }

  instrument(input: CompileInput, withCode: boolean): { variant: Variant; output?: Transformed } {
    const foreign = this.parts.foreign()
    if (foreign) {
      const { variant, ...output } = instrumentWith(foreign, this.parts.compiler, input)
      return { variant, output: variant.hasCode ? output : undefined }
    }
    const { variant, output } = this.parts.compiler.compile(input, withCode)
    if (!output) return { variant }
    const map = {
      version: 3,
      names: [],
      sources: [withoutQuery(input.moduleId)],
      sourcesContent: [input.code],
      mappings: output.mappings,
    }
    return { variant, output: { code: output.code, map } }
  }

  private sourceMapOf(id: string, context: TransformContext): RawSourceMap | undefined {
    try {
      const map = context.getCombinedSourcemap()
      if (typeof map.mappings !== 'string' || !Array.isArray(map.sources))
        throw new Error('it has no sources or no mappings')
      return { ...map, mappings: map.mappings, sources: map.sources.map(source => source && withoutQuery(source)) }
    } catch (error) {
      const file = relativePath(this.parts.root, withoutQuery(id))
      const message =
        `${file} has a broken source map (${messageOf(error)}), so it is reported as it is. ` +
        'Rebuild it, or exclude it.'
      this.parts.warnings.add({ id: 'unusable-source-map', message })
      return undefined
    }
  }
}

/**
 * A file of an unknown type is code when a plugin compiled it with a real source map, or a test ran it as it is.
 * JSON, text and assets arrive with the map that Vite makes up for an unchanged file.
 */
function isCode({ moduleId, code, map }: CompileInput, isLoaded: boolean): boolean {
  const file = withoutQuery(moduleId)
  if (isCodeFile(file)) return true
  const text = map?.sourcesContent?.[0]
  if (!map || /\.json[5c]?$/.test(file)) return false
  if (typeof text !== 'string') return true
  return text === code ? isLoaded : map.mappings !== new MagicString(text).generateMap({ hires: 'boundary' }).mappings
}
