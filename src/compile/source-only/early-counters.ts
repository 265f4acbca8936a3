import { getOrCreate } from '../../platform/support/collections'
import { messageOf } from '../../platform/support/errors'
import { tryRead, withoutBom, withoutQuery } from '../../platform/support/files'
import { trueName } from '../../platform/vitest/odd-names'
import { isPlainScript, parseOriginal } from '../../syntax/parsing/original'
import type { Parser } from '../../syntax/parsing/parser'
import { roughShortCircuitCount, shortCircuitCount } from '../../syntax/parsing/short-circuits'
import { mapOf } from '../remap/source-map'
import { dropsCounters, toleranceOf, writesOtherStrings } from './counter-tolerance'
import type { Interceptor } from './first-transform'
import { watchChanges, type OnChange } from './watch-plugins'

/**
 * The message of the error that ends a transform once its layout is known. The transform need not be tried again
 * without counters.
 */
export const CAPTURED_EARLY = 'The module was compiled for its coverage only, as it was written'

const START_AGAIN = 'The module is compiled again, with counters'
const DISTURBED_BY_COUNTERS = 'The module is compiled again, since its counters disturbed a plugin'

/** The part of a variant that this file needs. Its `id` appears in the code that has its counters. */
interface Identified {
  id: string
  moduleId: string
}

export interface SourceCompiler<Variant> {
  options: { sourceOnly: boolean }
  parse: Parser
  compileAsWritten: (
    moduleId: string,
    text: string,
  ) => { variant: Variant; output?: { code: string; mappings: string } } | undefined
}

/**
 * A first transform of a script, without counters. It shows whether the script needs early counters, and what its
 * plugins do to it.
 */
interface Trial {
  key: string
  text: string
  isChangedByUnknownPlugin: boolean
  /** For each plugin that changed the script, its input and output. */
  changes: Map<string, { before: string; after: string }[]>
}

/**
 * Gives a script its counters before any plugin compiles it, if a first transform shows that counters in the compiled
 * code would not be exact. A script that an unknown plugin changes, or that has Svelte's runes, never gets them.
 */
export class EarlyCounters<Variant extends Identified> {
  /** For each file, the latest variant of each of its module ids. */
  private readonly variants = new Map<string, Variant[]>()
  private readonly trials = new Set<Trial>()
  /** The trial of each variant that is being compiled with counters, to compare the plugins' output with. */
  private readonly checks = new Map<Variant, Trial>()

  constructor(
    private readonly compiler: SourceCompiler<Variant>,
    private readonly wants: (id: string) => boolean,
  ) {}

  /**
   * Transforms a script with counters. If a plugin fails on them, is disturbed by them, or reads the file from disk
   * instead, the transform runs again without them.
   */
  readonly transform: Interceptor = async ({ next, plugins }, code, id, options) => {
    const file = trueName(withoutQuery(id))
    const isOwnText = !options?.inMap && isPlainScript(file) && this.wants(id) && tryRead(file) === code
    const text = withoutBom(code).replace(/\r(?!\n)/g, '\n')
    const { sourceOnly } = this.compiler.options
    if (!isOwnText || !(sourceOnly || roughShortCircuitCount(text))) return next(code, id, options)

    const watched = plugins.filter(({ name }) => toleranceOf(name) !== 'passes counters')
    for (const plugin of watched) watchChanges(plugin, this.onChange)
    const trial: Trial = { key: keyOf(id), text, isChangedByUnknownPlugin: false, changes: new Map() }
    this.trials.add(trial)
    try {
      return await next(code, id, options)
    } catch (error) {
      if (messageOf(error) !== START_AGAIN) throw error
    } finally {
      this.trials.delete(trial)
    }
    const { variant, output } = this.compiler.compileAsWritten(id, text) ?? {}
    if (!variant || !output) return next(code, id, options)

    const others = this.variants.get(keyOf(id))?.filter(({ moduleId }) => moduleId !== id) ?? []
    this.variants.set(keyOf(id), [variant, ...others])
    this.checks.set(variant, trial)
    try {
      const result = await next(output.code, id, { ...options, inMap: mapOf(id, text, output.mappings) })
      if (result.code.includes(variant.id)) return result
    } catch (error) {
      if (messageOf(error) === CAPTURED_EARLY) throw error
    } finally {
      this.checks.delete(variant)
    }
    return next(code, id, options)
  }

  private readonly onChange: OnChange = (plugin, id, before, after) => {
    const isUnknown = toleranceOf(plugin) === 'unknown'
    const variant = this.variantIn(before, id)
    if (variant) {
      const expected = this.checks.get(variant)?.changes.get(plugin)
      const differs = expected?.every(change => writesOtherStrings(change, after))
      if (isUnknown || differs || dropsCounters(before, after)) throw new Error(DISTURBED_BY_COUNTERS)
      return
    }
    for (const trial of [...this.trials].filter(({ key }) => key === keyOf(id))) {
      trial.isChangedByUnknownPlugin ||= isUnknown
      getOrCreate(trial.changes, plugin, () => []).push({ before, after })
    }
  }

  /**
   * Is called when a transform reaches the provider's hook. If it was a trial and the script is to get early counters,
   * this throws to start it again.
   */
  endTrial(code: string, id: string, needsEarlyCounters: () => boolean): void {
    const trial = [...this.trials].find(({ key }) => key === keyOf(id))
    if (!trial || trial.isChangedByUnknownPlugin) return
    if (this.compiler.options.sourceOnly ? needsEarlyCounters() : this.lowersShortCircuits(id, trial.text, code))
      throw new Error(START_AGAIN)
  }

  private lowersShortCircuits(id: string, text: string, code: string): boolean {
    if (roughShortCircuitCount(code) >= roughShortCircuitCount(text)) return false
    const written = parseOriginal(withoutQuery(id), text, this.compiler.parse)
    const compiled = parseOriginal('compiled.js', code, this.compiler.parse)
    return !!written.root && !!compiled.root && shortCircuitCount(compiled.root) < shortCircuitCount(written.root)
  }

  /** Returns the variant whose early counters are in a module's compiled code, if any are. */
  variantIn(code: string, id: string): Variant | undefined {
    return this.variants.get(keyOf(id))?.find(variant => code.includes(variant.id))
  }
}

/** Vitest 3 rewrites the drive letter and the query of an id before it calls the provider. */
const keyOf = (id: string): string => withoutQuery(id).replace(/^[a-z]:/i, '')
