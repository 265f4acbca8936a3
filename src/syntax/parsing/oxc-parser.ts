import { createRequire } from 'node:module'
import type * as Oxc from 'oxc-parser'
import { assertShallow } from './nesting'
import type { Node } from './node'
import { ParseError, type Parser } from './parser'

/** Throws when the native binary for this platform is not installed. */
export function loadOxcParser(): Parser {
  const require = createRequire(import.meta.url)
  const oxc = require('oxc-parser') as typeof Oxc
  const path = require.resolve('oxc-parser')
  const options = { sourceType: 'module', preserveParens: false, rawTransfer: canTransferRaw(oxc) } as const
  return (code, language) => {
    const lang = language === 'js' ? 'jsx' : language
    assertShallow(code, lang, path)
    const result = oxc.parseSync(`module.${language}`, code, { ...options, lang })
    const fatal = result.errors.find(error => error.severity === 'Error' && !/'return' statement/.test(error.message))
    if (fatal) throw new ParseError(fatal.message, fatal.labels[0]?.start ?? 0)
    return { root: result.program as unknown as Node, comments: result.comments }
  }
}

/**
 * Whether oxc's raw transfer works here. It skips a round trip through JSON, but reserves gigabytes of address space,
 * which the system may refuse.
 */
function canTransferRaw(oxc: typeof Oxc): boolean {
  try {
    if (!oxc.rawTransferSupported()) return false
    oxc.parseSync('probe.js', '', { rawTransfer: true })
    return true
  } catch {
    return false
  }
}
