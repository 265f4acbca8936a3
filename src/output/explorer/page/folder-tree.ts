import { groupBy } from '../../../platform/support/collections'
import { hasMisses, mostMissedFirst, sumFigures, type Figures } from '../../../record/model/figures'
import type { FileRow } from '../format'
import { overview } from './stored'

export interface FolderNode {
  /** A folder's name and path end in a slash. */
  name: string
  path: string
  figures: Figures
  file?: FileRow
  children: FolderNode[]
}

const MAX_FIRST_ROWS = 50

export const listedFiles = overview.files.filter(({ isUnlisted }) => !isUnlisted)

export const worstFiles = listedFiles.filter(hasMisses).sort(mostMissedFirst)

export function leafOf(file: FileRow, folder: string): FolderNode {
  return { name: file.path.slice(folder.length), path: file.path, figures: file, file, children: [] }
}

/**
 * Builds the tree of the files, which must all be in `folder`. A folder that holds nothing but one other folder shares
 * a row with it.
 */
export function treeOf(files: FileRow[], folder: string): FolderNode {
  const groups = groupBy(files, ({ path }) => /^[^/]*\/?/.exec(path.slice(folder.length))![0])
  const children = Array.from(groups, ([name, members]): FolderNode => {
    if (!name.endsWith('/')) return leafOf(members[0]!, folder)
    const node = treeOf(members, folder + name)
    const [only, ...others] = node.children
    return only!.file || others.length ? { ...node, name } : { ...only!, name: name + only!.name }
  })
  return { name: '', path: folder, figures: sumFigures(files), children }
}

/** Chooses the folders that start open: the most missed first, for as long as the rows fit on a screen or two. */
export function foldersOpenAtFirst(root: FolderNode): Set<string> {
  const open = new Set<string>()
  const pending = root.children.filter(({ file }) => !file)
  let rows = root.children.length
  while (pending.length) {
    const { path, children } = pending.sort((a, b) => mostMissedFirst(a.figures, b.figures)).shift()!
    if (open.size && rows + children.length > MAX_FIRST_ROWS) continue
    open.add(path)
    rows += children.length
    pending.push(...children.filter(({ file }) => !file))
  }
  return open
}
