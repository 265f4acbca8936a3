import type { Compiler } from '../compile/compiler'
import type { Variant } from '../compile/variant'
import type { Interceptor } from '../host/first-transform'
import { trueName } from '../host/odd-names'
import { mapOf } from '../remap/source-map'
import { messageOf } from '../support/errors'
import { tryRead, withoutBom, withoutQuery } from '../support/files'
import { isRuneModule, isScriptFile, parseOriginal } from '../syntax/original'
import { roughShortCircuitCount, shortCircuitCount } from '../syntax/short-circuits'

/** Ends a transform that was started only to learn a layout, and that need not be tried again. */
export const CAPTURED_EARLY = 'The module was compiled for its coverage only, as it was written'

const LOWERED = 'The module is compiled again, since its short circuits were lowered'

/**
 * Gives a script its counters before any plugin compiles it: always for `sourceOnly`, and for `shortCircuits` when
 * they would not come out of the compiler. Svelte reads the shape of runes, so their modules are counted afterwards.
 */
export class EarlyCounters {
  /** By file, the latest for each of its module ids. */
  private readonly variants = new Map<string, Variant[]>()

  /** Scripts whose short circuits may yet be lowered. */
  private readonly onTrial = new Set<{ key: string; text: string }>()

  constructor(
    private readonly compiler: Compiler,
    private readonly wants: (id: string) => boolean,
  ) {}

  /** Where a plugin fails on the counters, or compiles the file on disk instead, it all runs again without them. */
  readonly transform: Interceptor = async (next, code, id, options) => {
    const file = trueName(withoutQuery(id))
    const isOwnText =
      !options?.inMap && isScriptFile(file) && !isRuneModule(file) && this.wants(id) && tryRead(file) === code
    const text = withoutBom(code).replace(/\r(?!\n)/g, '\n')
    if (!isOwnText) return next(code, id, options)
    if (!this.compiler.options.sourceOnly) {
      const trial = { key: keyOf(id), text }
      if (roughShortCircuitCount(text)) this.onTrial.add(trial)
      try {
        return await next(code, id, options)
      } catch (error) {
        if (messageOf(error) !== LOWERED) throw error
      } finally {
        this.onTrial.delete(trial)
      }
    }
    const { variant, output } = this.compiler.compileAsWritten(id, text) ?? {}
    if (!variant || !output) return next(code, id, options)

    const others = this.variants.get(keyOf(id))?.filter(({ moduleId }) => moduleId !== id) ?? []
    this.variants.set(keyOf(id), [variant, ...others])
    try {
      const result = await next(output.code, id, { ...options, inMap: mapOf(id, text, output.mappings) })
      if (result.code.includes(variant.id)) return result
    } catch (error) {
      if (messageOf(error) === CAPTURED_EARLY) throw error
    }
    return next(code, id, options)
  }

  /** Ends a transform in which short circuits were lowered, so that it starts anew with counters. */
  restartIfLowered(code: string, id: string): void {
    const text = [...this.onTrial].find(({ key }) => key === keyOf(id))?.text
    if (text === undefined || roughShortCircuitCount(code) >= roughShortCircuitCount(text)) return
    const [written, compiled] = [
      parseOriginal(withoutQuery(id), text, this.compiler.parse),
      parseOriginal('compiled.js', code, this.compiler.parse),
    ]
    if (written.root && compiled.root && shortCircuitCount(compiled.root) < shortCircuitCount(written.root))
      throw new Error(LOWERED)
  }

  /** The variant whose counters a module's compiled code holds already. */
  variantIn(code: string, id: string): Variant | undefined {
    return this.variants.get(keyOf(id))?.find(variant => code.includes(variant.id))
  }
}

/** Vitest 3 rewrites the drive letter and the query of an id before it calls the provider. */
const keyOf = (id: string): string => withoutQuery(id).replace(/^[a-z]:/i, '')
