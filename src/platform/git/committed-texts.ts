import { lstatSync } from 'node:fs'
import { basename, join } from 'node:path'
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
    const entries = new Map(shadow.list('ls-files', '--stage').map(entry => [entry.replace(/^.*?\t/, ''), entry]))
    const present = [...new Set(names)].filter(name => entries.has(name))
    const needed = [...present, ...[...entries.keys()].filter(name => basename(name) === '.gitattributes')]
    fetchAtOnce(
      git.with({ GIT_INDEX_FILE: join(scratch, 'needed') }),
      needed.map(name => entries.get(name)!),
    )
    shadow.run(['checkout-index', `--prefix=${slash(folder)}/`, '-z', '--stdin'], { input: present.join('\0') })
    const files = present.filter(name => lstatSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
    return new Map(files.map(name => [name, plainText(tryRead(join(folder, name)) ?? '')]))
  })
}

/** In a partial clone, `checkout-index` would fetch each file by itself. A diff fetches all that it needs at once. */
function fetchAtOnce(shadow: Git, indexEntries: string[]): void {
  if (!shadow.ask('config', '--get-regexp', '^(remote\\..*\\.promisor|extensions\\.partialclone)$')) return
  shadow.run(['update-index', '-z', '--index-info'], { input: indexEntries.map(entry => `${entry}\0`).join('') })
  shadow.run(['diff-index', '--cached', '--shortstat', shadow.emptyTree()])
}

/** Undoes git's `ident` attribute, which writes another id into a file whenever the file changes. */
export const withoutIdent = (text: string): string => text.replace(/\$Id: [\da-f]{40,64} \$/g, () => '$Id$')
