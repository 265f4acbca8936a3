// A component has no shape in common with its compiled code. Its items are the compiled ones that pair with its script
// or its expressions, and those that show whether a piece of its markup was rendered.
import type { CountedBranch, CountedItem } from '../../../lines/pairing/counted-items'
import type { PairedFile } from '../../../lines/pairing/pair-with-source'
import type { BranchItem, FunctionItem, Items, StatementItem } from '../../../record/model/items'
import { spanOf, type Span } from '../../../syntax/parsing/node'
import { idOf } from '../counter-ids'

/** The place of an arm that is not counted. A missing `else` has none at all. */
export const UNCOUNTED: Span = { start: -1, end: -1 }

/** By the id of a compiled item, the code that it counts. Spans are in offsets of the source. */
export class AuthoredItems {
  readonly statements = new Map<number, StatementItem>()
  readonly functions = new Map<number, FunctionItem>()
  readonly branches = new Map<number, BranchItem>()
  private readonly arms: { branch: number; arm: number }[]

  constructor(
    readonly compiled: Items,
    { items, regions }: PairedFile,
  ) {
    this.arms = compiled.branches.flatMap(({ arms }, branch) => arms.map((_, arm) => ({ branch, arm })))
    // In source that cannot be parsed, any item may be the author's.
    const counts = ({ isPaired, isSum, start }: CountedItem): boolean =>
      !!isPaired || (!isSum && start >= 0 && regions.ownerAt(start).kind === 'opaque')
    for (const item of items.statements) if (counts(item) || item.isAdded) this.addStatement(item)
    for (const item of items.functions) if (counts(item)) this.functions.set(idOf(item), this.toFunction(item))
    for (const branch of items.branches) if (branch.arms.some(counts)) this.addBranch(branch)
  }

  private addStatement(item: CountedItem): void {
    this.statements.set(idOf(item), { ...spanOf(item), isAdded: item.isAdded })
  }

  private addBranch(branch: CountedBranch): void {
    const { type, node, start, arms } = branch
    const id = this.idOfBranch(branch)
    const places: BranchItem['arms'] = this.compiled.branches[id]!.arms.map(() => UNCOUNTED)
    for (const item of arms) places[this.arms[idOf(item)]!.arm] = item.isMissingElse ? undefined : spanOf(item)
    const span = node ? spanOf(node) : { start, end: Math.max(...arms.map(({ end }) => end)) }
    this.branches.set(id, { type, ...span, arms: places })
  }

  idOfBranch({ arms }: CountedBranch): number {
    return this.arms[idOf(arms[0])]!.branch
  }

  private toFunction(item: CountedItem): FunctionItem {
    const { name = `(anonymous_${idOf(item)})`, decl } = this.compiled.functions[idOf(item)]!
    return { name, decl: { start: item.head, end: item.head + decl.end - decl.start }, body: spanOf(item) }
  }
}
