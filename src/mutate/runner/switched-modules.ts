import type { Vitest } from 'vitest/node'
import { interceptTransforms, type Interceptor } from '../../compile/source-only/first-transform'
import { isInstalled, plainText, realPath, slash, withoutQuery } from '../../platform/support/files'
import { OWN_DIRECTORY } from '../../platform/vitest/browser-access'
import { invalidateModules } from '../../platform/vitest/module-cache'
import { trueName } from '../../platform/vitest/odd-names'
import { loadBabelParser } from '../../syntax/parsing/babel-parser'
import { isCodeFile, parseOriginal } from '../../syntax/parsing/original'
import { mayHaveLoops, withLoopCounters } from '../mutants/switches'
import { SWITCH_KEY, type SwitchedSource } from '../protocol'

/** Hands Vite's plugins the sources with their switches, and all of the project's code with counters in its loops. */
export class SwitchedModules {
  private sources = new Map<string, SwitchedSource>()
  private readonly compiled = new Set<string>()
  private readonly compiledWithSwitches = new Set<string>()
  /** The sources of which some compiled form has no switches. */
  private readonly refused = new Set<string>()
  private readonly parse = loadBabelParser()

  constructor(private readonly vitest: Vitest) {
    interceptTransforms(vitest, this.transform)
  }

  get paths(): string[] {
    return [...this.sources.values()].map(({ path }) => path)
  }

  /** The sources that a plugin read from the disk, loaded in another form, or could not compile with switches. */
  get unswitched(): string[] {
    return [...this.compiled].filter(path => this.refused.has(path) || !this.compiledWithSwitches.has(path))
  }

  load(sources: SwitchedSource[]): void {
    this.sources = new Map(sources.map(source => [slash(realPath(source.path)), source]))
    invalidateModules(this.vitest, () => true)
  }

  private readonly transform: Interceptor = async ({ next }, code, id, options) => {
    const file = trueName(withoutQuery(id))
    if (!this.sources.size || !isCodeFile(file) || file.startsWith(OWN_DIRECTORY)) return next(code, id, options)
    const source = this.sources.get(slash(realPath(file)))
    const isWholeFile = !id.includes('?')
    if (source && isWholeFile) this.compiled.add(source.path)
    const isSwitched = source?.text === plainText(code)
    const text = isSwitched ? source.switched : code
    const edited = isSwitched || (isWholeFile && !isInstalled(file)) ? this.countLoops(file, text) : text

    const result = await next(edited, id, options).catch((error: unknown) => {
      if (edited === code) throw error
      if (source) this.refused.add(source.path)
      return next(code, id, options)
    })
    // The script of a Vue component may be in a module of its own, so any module of the file will do.
    if (source && result.code.includes(SWITCH_KEY)) this.compiledWithSwitches.add(source.path)
    return result
  }

  private countLoops(file: string, text: string): string {
    const original = mayHaveLoops(text) ? parseOriginal(file, plainText(text), this.parse) : undefined
    return original?.root ? withLoopCounters(original) : text
  }
}
