// Follows the items of edited files into the present code.
import { groupBy } from '../../../platform/support/collections'
import type { Span } from '../../../syntax/parsing/node'
import { lastAtMost } from '../../../syntax/parsing/position'
import { nodesIn, rootOf, type CodeNode } from './code-tree'
import type { FileVersion, AuthoredItem } from './file-version'

/** An item of an earlier run whose code still exists unchanged. */
export interface FollowedItem {
  from: FileVersion
  earlierKey: string
  ranBefore: boolean
  to: FileVersion
  /** The item's key now. It is absent when the code has no counter any more, and `uncounted` then says where it is. */
  key?: string
  uncounted?: AuthoredItem
  ranNow: boolean
}

/** New nodes of these types only wrap other code, and change nothing on their line. */
const WRAPPERS = /^(|Export\w+Declaration|BlockStatement)$/

/** `treeOf` gives each file's tree, whose nodes know their partners. */
export function followItems(
  earlier: FileVersion[],
  later: FileVersion[],
  treeOf: (file: FileVersion) => CodeNode,
): FollowedItem[] {
  const targets = new Map(later.map(file => [treeOf(file), new Target(file, treeOf(file))]))
  return earlier.flatMap(from =>
    [...itemsByAnchor(from, treeOf(from))].flatMap(([anchor, items]) => {
      const { partner } = anchor
      if (partner?.own !== anchor.own) return []
      const target = targets.get(rootOf(partner))!
      return [...items].flatMap(([place, alike]) => target.follow(from, alike, anchor, place))
    }),
  )
}

/** A present file, into which items are followed. */
class Target {
  #items: AnchoredItems | undefined
  /** The lines with code that is new or edited. Items that start there are left to the patch gate. */
  private readonly editedLines: Set<number>

  constructor(
    private readonly file: FileVersion,
    private readonly tree: CodeNode,
  ) {
    const isEdited = ({ partner, label, type, children }: CodeNode): boolean =>
      partner ? partner.label !== label : !(children.length && WRAPPERS.test(type))
    this.editedLines = new Set(nodesIn(tree).flatMap(node => (isEdited(node) ? this.lineAt(node.start) : [])))
  }

  /** Follows the items of one place at one node, which are nearly always just one. */
  follow(from: FileVersion, items: AuthoredItem[], anchor: CodeNode, place: string): FollowedItem[] {
    const partner = anchor.partner!
    this.#items ??= itemsByAnchor(this.file, this.tree)
    const present = this.#items.get(partner)?.get(place) ?? []
    // An `if` that has gained an `else` has a new arm in place of the missing one.
    if (items[0]!.role === 'missing else' && partner.children.some(({ role }) => role === 'alternate')) return []

    // Code that has left its branch, such as an `else if` that now comes first, is no arm any more.
    const hasSameRole =
      anchor.role === partner.role && (anchor.isInList || anchor.parent!.type === partner.parent!.type)
    if (!present.length && !hasSameRole && !(anchor.untouchedKey && items[0]!.start > anchor.start)) return []

    return items.flatMap((item, index): FollowedItem[] => {
      const earlier = { from, earlierKey: item.key, ranBefore: item.hits > 0, to: this.file }
      // Compilers may give markup more or fewer counters than before. Any of them then shows that the code ran.
      const now = present.length === items.length ? present[index] : (present.find(({ hits }) => hits) ?? present[0])
      const placed = now ?? movedItem(item, anchor)
      if (this.editedLines.has(this.lineAt(placed.head))) return []
      return [
        now ? { ...earlier, key: now.key, ranNow: now.hits > 0 } : { ...earlier, uncounted: placed, ranNow: false },
      ]
    })
  }

  private lineAt(offset: number): number {
    return this.file.original.lines.lineAt(offset)
  }
}

/** Says where an item would be in the present text. */
function movedItem(item: AuthoredItem, anchor: CodeNode): AuthoredItem {
  const shift = anchor.partner!.start - anchor.start
  const { start, end } = anchor.untouchedKey ? { start: item.start + shift, end: item.end + shift } : anchor.partner!
  function moved(offset: number): number {
    if (anchor.untouchedKey && offset >= anchor.start) return offset + shift
    let holder = anchor
    while (holder.start > offset && holder.parent?.partner) holder = holder.parent
    return holder.partner!.start
  }
  const arm = item.arm && { ...item.arm, branchStart: moved(item.arm.branchStart) }
  return { ...item, start, end, head: moved(item.head), arm, hits: 0 }
}

type AnchoredItems = Map<CodeNode, Map<string, AuthoredItem[]>>

/**
 * Groups a file's items by their anchor, which is the node of the code that they count, and then by their place there.
 * That is their role, and inside untouched code their offset too.
 */
function itemsByAnchor(file: FileVersion, tree: CodeNode): AnchoredItems {
  const anchored = groupBy(file.items.values(), item => {
    // The source map alone has placed an item that is not paired, and its end is not reliable.
    const span = item.isPaired ? item : { start: item.start, end: item.start + 1 }
    let anchor = innermostAround(tree, span)
    // Without a semicolon, a statement has the same span as its expression. Both spellings need the same anchor.
    while (item.kind === 'statement' && anchor.parent?.parent && hasSpan(anchor.parent, anchor)) anchor = anchor.parent
    return anchor
  })
  anchored.delete(tree)
  const placeOf = ({ role, start }: AuthoredItem, anchor: CodeNode): string =>
    anchor.untouchedKey && start > anchor.start ? `${role} ${start - anchor.start}` : role
  return new Map(Array.from(anchored, ([anchor, items]) => [anchor, groupBy(items, item => placeOf(item, anchor))]))
}

const hasSpan = (node: Span, { start, end }: Span): boolean => node.start === start && node.end === end

const childEnds = new WeakMap<CodeNode, number[]>()

function innermostAround(node: CodeNode, span: Span): CodeNode {
  if (!childEnds.has(node))
    childEnds.set(
      node,
      node.children.map(({ end }) => end),
    )
  const inner = node.children[lastAtMost(childEnds.get(node)!, span.end - 1) + 1]
  return inner && inner.start <= span.start ? innermostAround(inner, span) : node
}
