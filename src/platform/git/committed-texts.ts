import { lstatSync } from 'node:fs'
import { join } from 'node:path'
import { plainText, slash, tryRead } from '../support/files'
import { withScratch, type Git } from './git'

/**
 * Reads files of a commit as a checkout would write them, but without BOM and with plain line feeds. The names are from
 * the top of the repository. A name that is no ordinary file in the commit gets no entry.
 */
export function textsIn(git: Git, commit: string, names: string[]): Map<string, string> {
  if (!names.length) return new Map()
  return withScratch(scratch => {
    const folder = join(scratch, 'commit')
    const shadow = git.with({ GIT_INDEX_FILE: join(scratch, 'index') })
    shadow.run(['read-tree', commit])
    const committed = new Set(shadow.list('ls-files'))
    const present = [...new Set(names)].filter(name => committed.has(name))
    shadow.run(['checkout-index', `--prefix=${slash(folder)}/`, '-z', '--stdin'], { input: present.join('\0') })
    const files = present.filter(name => lstatSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
    return new Map(files.map(name => [name, plainText(tryRead(join(folder, name)) ?? '')]))
  })
}
