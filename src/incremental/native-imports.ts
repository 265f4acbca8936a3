import { fileURLToPath, pathToFileURL } from 'node:url'
import { resolveModuleURL } from 'exsolve'
import { getOrCreate } from '../support/collections'
import { isInstalled, tryRead } from '../support/files'
import { isScriptFile } from '../syntax/original'

const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*(['"`])([^'"`\n]+)\1/g
const RESOLVING = {
  extensions: ['.js', '.cjs', '.mjs', '.ts', '.json'],
  suffixes: ['', '/index'],
  cache: false,
  try: true,
}

/** Follows the imports of files that Node loads by itself, as far as they are written out and not installed. */
export class NativeImports {
  private readonly direct = new Map<string, string[]>()

  /** With the files themselves. */
  from(files: string[]): string[] {
    const found = new Set(files)
    for (const file of found) for (const next of getOrCreate(this.direct, file, () => importsOf(file))) found.add(next)
    return [...found]
  }
}

function importsOf(file: string): string[] {
  if (!isScriptFile(file) || isInstalled(file)) return []
  const specifiers = new Set(Array.from((tryRead(file) ?? '').matchAll(SPECIFIER), match => match[2]!))
  const urls = [...specifiers].flatMap(specifier =>
    ['import', 'require'].map(condition =>
      resolveModuleURL(specifier, { ...RESOLVING, from: pathToFileURL(file), conditions: ['node', condition] }),
    ),
  )
  return urls.flatMap(url => (url?.startsWith('file:') && !isInstalled(url) ? [fileURLToPath(url)] : []))
}
