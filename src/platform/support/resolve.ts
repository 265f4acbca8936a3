import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { resolveModuleURL, type ResolveOptions } from 'exsolve'
import { quietly } from './errors'

/** The URL that an import leads to from a file, or from a folder that ends in a slash. Undefined if there is none. */
export function resolveImport(specifier: string, from: string, options?: ResolveOptions): string | undefined {
  const url = resolveModuleURL(specifier, { ...options, from: pathToFileURL(from), cache: false, try: true })
  if (url || !process.versions.pnp) return url
  // Under Yarn's Plug'n'Play there is no node_modules, and only Node's own resolver knows where packages are.
  return quietly(() => pathToFileURL(createRequire(from).resolve(specifier)).href)
}
