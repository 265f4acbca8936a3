import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { foldersAbove, tryRead } from '../../platform/support/files'
import { resolveImport } from '../../platform/support/resolve'

const LINKS = /"(?:extends|path)"\s*:\s*("[^"]*"|\[[^\]]*\])/g
const RESOLVING = { extensions: ['.json'], suffixes: ['', '/tsconfig'] }

/** The nearest `tsconfig.json` of each file, and all that those extend or refer to. Vite reads them in native code. */
export function tsconfigsOf(files: string[]): string[] {
  const nearestTo = (folder: string): string[] =>
    [folder, ...foldersAbove(folder)]
      .map(above => join(above, 'tsconfig.json'))
      .filter(existsSync)
      .slice(0, 1)
  const found = new Set([...new Set(files.map(file => dirname(file)))].flatMap(nearestTo))
  for (const config of found) {
    const specifiers = Array.from(tryRead(config)?.matchAll(LINKS) ?? [], ([, list]) => list!.split('"'))
    for (const specifier of specifiers.flatMap(parts => parts.filter((_, index) => index % 2))) {
      const url = resolveImport(specifier, config, RESOLVING)
      if (url?.endsWith('.json')) found.add(fileURLToPath(url))
    }
  }
  return [...found]
}
