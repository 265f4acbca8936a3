import { resolve } from 'node:path'
import { isWindowsPath } from '../../compile/remap/source-path'
import { UserError } from '../../platform/support/errors'
import { slash } from '../../platform/support/files'

export interface PathMapping {
  from: string
  to: string
}

/** Gives a path forward slashes and no trailing slash, whichever system it comes from. */
const portable = (path: string): string => path.replaceAll('\\', '/').replace(/\/+$/, '')

export function parsePathMapping(text: string, option: string): PathMapping {
  const separator = text.indexOf('=')
  if (separator < 1)
    throw new UserError(`${option} must have the form from=to, such as /ci/build=., but it is ${JSON.stringify(text)}.`)
  return { from: portable(text.slice(0, separator)), to: text.slice(separator + 1) }
}

/** The path on this machine for one that was recorded elsewhere. The longest matching prefix wins. */
export function localPath(recorded: string, mappings: PathMapping[], root: string): string {
  const path = portable(recorded)
  const isWindows = isWindowsPath(recorded)
  const comparable = (text: string): string => (isWindows ? text.toLowerCase() : text)
  const mapping = mappings
    .filter(({ from }) => comparable(`${path}/`).startsWith(comparable(`${from}/`)))
    .sort((a, b) => b.from.length - a.from.length)[0]
  if (mapping) return slash(resolve(root, mapping.to, `.${path.slice(mapping.from.length)}`))
  return slash(resolve(isWindows ? '/' : root, path))
}
