import { isAbsolute } from 'node:path'
import type { Vite } from 'vitest/node'
import { CompileError, doesNotCompile } from '../../../compile/module/compile-error'
import type { Compiler } from '../../../compile/module/compiler'
import type { Compiled } from '../../../compile/module/variant'
import { mapOf } from '../../../compile/remap/source-map'
import { toleranceOf } from '../../../compile/source-only/counter-tolerance'
import { tryRead, withoutBom, withoutQuery } from '../../../platform/support/files'
import { Warnings } from '../../../platform/support/warnings'
import { isPlainScript } from '../../../syntax/parsing/original'
import { isCode, sourceMapOf, WRAPPER_QUERY, type TransformContext } from '../../transform/hook-input'
import { hasAppCounters } from '../app-module'
import type { ServerSettings } from '../server/vite-server'
import { compilerOf, selectorOf, type AppSettings } from '../settings'
import { importingPreamble, linked } from './link-runtime'

const STYLE_OR_PAGE = /\.(css|less|sass|scss|styl|stylus|pcss|postcss|sss)($|\?)|\.html($|\?(?!vue))/

export interface Instrumented {
  code: string
  map: object
}

/** Gives the modules of an app the counters that they get in a unit run. */
export class AppInstrumenter {
  /** Whether any module has got counters. */
  hasCounted = false
  private readonly compiler: Compiler
  private readonly warnings: Warnings
  private readonly selects: (file: string) => boolean
  private readonly countsEarly: boolean

  constructor(
    private readonly config: Vite.ResolvedConfig,
    settings: AppSettings,
    readonly server: ServerSettings,
  ) {
    const { root, logger, plugins } = config
    this.warnings = new Warnings(['oxc-unavailable'], text => logger.warn(text))
    this.selects = selectorOf(settings, root)
    // A plugin that reads the shape of code could compile another program around counters, so it must not see any.
    const compilers = plugins.filter(({ transform }) => transform)
    this.countsEarly = settings.sourceOnly && compilers.every(({ name }) => toleranceOf(name) === 'passes counters')
    this.compiler = compilerOf(
      settings,
      { root, ownPreamble: importingPreamble, dropsFastRefresh: true },
      this.warnings,
    )
  }

  /** With `sourceOnly`, counts a script before any plugin compiles it. */
  early(code: string, id: string, isOnServer: boolean): Instrumented | undefined {
    const file = withoutQuery(id)
    if (!this.countsEarly || !isPlainScript(file) || !this.wants(id)) return undefined
    if (withoutBom(tryRead(file) ?? '') !== withoutBom(code)) return undefined
    const text = withoutBom(code).replace(/\r(?!\n)/g, '\n')
    return this.finish(text, isOnServer, () => this.compiler.compileAsWritten(id, text))
  }

  late(code: string, id: string, isOnServer: boolean, context: TransformContext): Instrumented | undefined {
    if (!this.wants(id) || hasAppCounters(code)) return undefined
    const map = sourceMapOf(id, context, { root: this.config.root, warnings: this.warnings })
    const input = { moduleId: id, code, map }
    return isCode(input, true) ? this.finish(code, isOnServer, () => this.compiler.compile(input, true)) : undefined
  }

  private wants(id: string): boolean {
    return isAbsolute(id) && !STYLE_OR_PAGE.test(id) && !WRAPPER_QUERY.test(id) && this.selects(withoutQuery(id))
  }

  private finish(code: string, isOnServer: boolean, compile: () => Compiled | undefined): Instrumented | undefined {
    try {
      const { variant, output } = compile() ?? {}
      for (const warning of variant?.warnings ?? []) this.warnings.add(warning)
      if (!variant || !output) return undefined
      this.hasCounted = true
      return {
        code: linked(code, { variant, output }, isOnServer ? this.server : undefined),
        map: mapOf(variant.moduleId, code, output.mappings),
      }
    } catch (error) {
      if (!(error instanceof CompileError)) throw error
      this.warnings.add(doesNotCompile(error.message))
      return undefined
    }
  }
}
