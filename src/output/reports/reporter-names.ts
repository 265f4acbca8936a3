import { isAbsolute, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { UserError } from '../../platform/support/errors'
import { resolveImport } from '../../platform/support/resolve'
import { ISTANBUL_REPORTERS, OWN_REPORTERS, REPORTERS } from '../../record/model/report-names'

export type ReporterEntry = [name: string, options: Record<string, unknown>]

export const isIstanbulReporter = (name: string): boolean => Object.hasOwn(ISTANBUL_REPORTERS, name)
export const isOwnReporter = (name: string): boolean => Object.hasOwn(OWN_REPORTERS, name)
export const isCustomReporter = (name: string): boolean => !Object.hasOwn(REPORTERS, name)
export const writesFiles = ([name, { file }]: ReporterEntry): boolean =>
  isCustomReporter(name) || !!REPORTERS[name] || (typeof file === 'string' && file !== '-')

/** Finds a custom reporter, by package name or by path from the root. */
export function resolveCustomReporter(name: string, root: string): string {
  const asPath = pathToFileURL(resolve(root, name)).href
  const candidates = isAbsolute(name) || name.startsWith('.') ? [asPath] : [name, asPath]
  for (const specifier of candidates) {
    for (const condition of ['import', 'require']) {
      const options = { conditions: ['node', condition], extensions: ['.js', '.cjs', '.mjs'], suffixes: ['', '/index'] }
      const url =
        resolveImport(specifier, `${root}/`, options) ??
        resolveImport(specifier, fileURLToPath(import.meta.url), options)
      if (url?.startsWith('file:')) return url
    }
  }
  const builtIn = Object.keys(REPORTERS).sort().join(', ')
  throw new UserError(
    `Unknown coverage reporter ${JSON.stringify(name)}. Use one of ${builtIn}; or install that package; ` +
      'or give the path of a reporter file.',
  )
}

export function assertReportersExist(reporters: ReporterEntry[], root: string): void {
  for (const [name] of reporters) if (isCustomReporter(name)) resolveCustomReporter(name, root)
}
