// In a workspace, a package may have a Vitest of its own, while an `import` here finds the one beside this package.
import { isInside, realPath } from '../support/files'
import { resolveImport } from '../support/resolve'
import { OWN_DIRECTORY } from './browser-access'

const script = realPath(process.argv[1] ?? '.')
/** This package's commands use the Vitest of the current folder, and any other program its own. */
const from = isInside(realPath(OWN_DIRECTORY), script) ? `${process.cwd()}/` : script

export const importFromVitest = (entry: string): Promise<unknown> =>
  import(/* @vite-ignore */ resolveImport(entry, from) ?? entry)

export const vitestNode = (await importFromVitest('vitest/node')) as typeof import('vitest/node')
