// Gives the modules that Node loads in a server the counters of an app.
import { chooseNames } from '../../../compile/instrument/preamble'
import { messageOf } from '../../../platform/support/errors'
import { isInstalled, relativePath, slash, sourceDigest } from '../../../platform/support/files'
import { Warnings } from '../../../platform/support/warnings'
import { OWN_DIRECTORY } from '../../../platform/vitest/browser-access'
import { compileLoaded } from '../../loading/compile-loaded'
import type { WithCounters } from '../../loading/loaded-source'
import { appPreamble, definitionLines, hashesDefinedIn } from '../app-module'
import { compilerOf, selectorOf, type AppSettings } from '../settings'
import { warn } from '../warn'

/** The global function from which a module gets its counters. */
export const REGISTER_GLOBAL = '__vitestIstanbulRegister'

/** In place of a hash, this makes the merge refuse a source by name. */
const OUTDATED = 'changed since its build'

export interface Registration extends AppSettings {
  root: string
}

export function serverCounters({ root, ...settings }: Registration): WithCounters {
  const warnings = new Warnings(['oxc-unavailable'], console.warn)
  const compiler = compilerOf(settings, { root, ownPreamble: appPreamble, dropsHelpers: true }, warnings)
  const selects = selectorOf(settings, root)

  function withCounters(path: string, source: string): string {
    const counted = hashesDefinedIn(source)
    const loaded = compileLoaded(compiler, path, source, {
      source: file => selects(file) && !(counted.size && counted.has(sourceDigest(file)!)),
      ownText: hasMap => selects(path) && !hasMap && !counted.size,
    })
    if (!loaded?.output) return source
    const { variant, output, input, mapComment, current, outdated } = loaded
    for (const warning of variant.warnings) warnings.add(warning)
    const hashOf = (file: string) =>
      current.includes(file) ? sourceDigest(file) : outdated.includes(file) ? OUTDATED : undefined
    const { getter } = chooseNames(input, variant.id)
    const register = `function ${getter}R(n,d){return ${REGISTER_GLOBAL}(n,d)}`
    return [output.code, ...definitionLines(getter, variant, true, hashOf), register, mapComment].join('\n')
  }

  return (file, source) => {
    const path = slash(file)
    if (isInstalled(relativePath(root, path)) || path.startsWith(OWN_DIRECTORY) || source.includes(REGISTER_GLOBAL))
      return source
    try {
      return withCounters(path, source)
    } catch (error) {
      warn(`${relativePath(root, path)} got no counters (${messageOf(error)}), so its code counts as never run.`)
      return source
    }
  }
}
