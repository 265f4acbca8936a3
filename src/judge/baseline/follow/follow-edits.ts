// Builds and matches the trees of the files that have changed, as far as their size allows.
import { hunksBetween } from '../../../platform/git/line-diff'
import { Untouched, untouchedBy } from '../../../syntax/parsing/untouched'
import { CodeTrees, type CodeNode } from './code-tree'
import type { FileVersion } from './file-version'
import { followItems, type FollowedItem } from './follow-items'
import { matchTrees } from './match-trees'

export interface FollowedEdits {
  items: FollowedItem[]
  /** The files in which only comments, types or formatting changed. */
  reformatted: string[]
  /** The files that are too large to compare. */
  tooLarge: string[]
}

type Versions = [earlier: FileVersion, later: FileVersion]

/** `laterOf` gives the file that an earlier one has become, if that is known. */
export function followEdits(
  earlier: FileVersion[],
  later: FileVersion[],
  laterOf: (file: FileVersion) => FileVersion | undefined,
): FollowedEdits {
  const pairs = earlier.flatMap((file): Versions[] => (laterOf(file) ? [[file, laterOf(file)!]] : []))
  const untouched = new Map([...earlier, ...later].map(file => [file, new Untouched([], file.text)]))
  for (const pair of pairs) {
    const [{ text: before }, { text: after }] = pair
    untouchedBy(hunksBetween(before, after), before, after).forEach((found, side) => untouched.set(pair[side]!, found))
  }
  const refused = new Set([...untouched.keys()].filter(file => untouched.get(file)!.isTooLarge))
  for (const pair of pairs) if (pair.some(file => refused.has(file))) pair.forEach(file => refused.add(file))
  const fitting = (files: FileVersion[]): FileVersion[] => files.filter(file => !refused.has(file))

  const builder = new CodeTrees()
  const trees = new Map(
    fitting([...earlier, ...later]).map(file => [file, builder.of(file.original, untouched.get(file)!)]),
  )
  const treeOf = (file: FileVersion): CodeNode => trees.get(file)!
  const compared = pairs.filter(([file]) => !refused.has(file))
  const sameFiles = compared.map(([old, current]): [CodeNode, CodeNode] => [treeOf(old), treeOf(current)])
  matchTrees(fitting(earlier).map(treeOf), fitting(later).map(treeOf), sameFiles)
  return {
    items: followItems(fitting(earlier), fitting(later), treeOf),
    reformatted: compared.flatMap(([old, current]) =>
      treeOf(old).whole === treeOf(current).whole ? current.name : [],
    ),
    tooLarge: [...new Set(Array.from(refused, ({ name }) => name))],
  }
}
