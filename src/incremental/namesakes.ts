import { readdirSync } from 'node:fs'
import { posix } from 'node:path'
import { quietly } from '../support/errors'
import { isInstalled, withoutQuery } from '../support/files'
import type { TestFileRecord } from './records'
import type { WorkingTree } from './working-tree'

const EXTENSION = /\.([cm]?[jt]sx?|json|vue|svelte)$/

/** The files that tests load as modules. */
export function modulesIn(tests: TestFileRecord[]): Set<string> {
  return new Set(tests.flatMap(({ counted, loaded }) => [...counted.map(({ id }) => withoutQuery(id)), ...loaded]))
}

/**
 * Other files that an import of those modules could find: `a.js` or `__mocks__/a.ts` beside `a.ts`, and `b.ts` beside
 * `b/index.ts`. A compiler may leave them where git ignores them.
 */
export function namesakesOf(tests: TestFileRecord[], tree: WorkingTree): string[] {
  const modules = modulesIn(tests)
  const stems = [...modules].flatMap(name => {
    if (!EXTENSION.test(name) || isInstalled(name)) return []
    const { dir, name: stem } = posix.parse(name)
    return [posix.join(dir, stem), posix.join(dir, '__mocks__', stem), ...(stem === 'index' && dir ? [dir] : [])]
  })
  const wanted = new Set(stems)
  const folders = new Set(stems.map(stem => posix.dirname(stem)))
  const files = [...folders].flatMap(folder =>
    (quietly(() => readdirSync(tree.pathOf(folder))) ?? []).map(entry => posix.join(folder, entry)),
  )
  return files
    .filter(name => EXTENSION.test(name) && wanted.has(name.replace(EXTENSION, '')) && !modules.has(name))
    .sort()
}
