import { dirname } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { resolveModuleURL } from 'exsolve'
import { getOrCreate } from '../../platform/support/collections'
import { quietly } from '../../platform/support/errors'
import { isInstalled } from '../../platform/support/files'
import { importsInCode } from '../../syntax/parsing/imports'
import { scriptLanguageOf } from '../../syntax/parsing/original'
import { readText } from './file-states'
import type { InstalledPackages } from './installed-packages'

const RESOLVING = {
  extensions: ['.js', '.json', '.cjs', '.mjs', '.ts'],
  suffixes: ['', '/index'],
  cache: false,
  try: true,
}

export interface ImportTargets {
  files: string[]
  /** Folders of installed packages. */
  packages: string[]
}

/** Follows the imports of files that Node loads by itself, as far as they are written out. */
export class NodeImports {
  private readonly direct = new Map<string, ImportTargets>()

  constructor(private readonly packages: InstalledPackages) {}

  /** Returns the given files, and all the files and packages that they import, directly or not. */
  from(files: string[]): ImportTargets {
    const found = new Set(files)
    for (const file of found) for (const next of this.of(file).files) found.add(next)
    return { files: [...found], packages: [...found].flatMap(file => this.of(file).packages) }
  }

  of(file: string): ImportTargets {
    return getOrCreate(this.direct, file, () => {
      const language = isInstalled(file) ? undefined : scriptLanguageOf(file)
      // Node cannot load a file that does not parse, so that imports nothing.
      const imports = language && quietly(() => importsInCode(readText(file) ?? '', language))
      const specifiers = (imports ?? []).map(({ specifier }) => specifier)
      const urls = specifiers.flatMap(specifier =>
        ['import', 'require'].map(condition =>
          resolveModuleURL(specifier, { ...RESOLVING, from: pathToFileURL(file), conditions: ['node', condition] }),
        ),
      )
      return {
        files: urls.flatMap(url => (url?.startsWith('file:') && !isInstalled(url) ? [fileURLToPath(url)] : [])),
        packages: specifiers
          .flatMap(specifier => this.packages.find(specifier, dirname(file)) ?? [])
          .filter(isInstalled),
      }
    })
  }
}
