// Markup has no statements and no `if`. Each part that is rendered as a whole counts as one statement, and each `v-if`
// or `{#if}` as a branch.
import type { CountedItem } from '../../pairing/counted-items'
import { ItemIndex } from '../../pairing/item-index'
import { MarkupItems } from '../../pairing/markup-items'
import type { PairedFile } from '../../pairing/pair-with-source'
import type { MarkupChoice, Region } from '../../regions/region'
import { childList, contains, nodesIn, spanOf, spanOfAll, type Node, type Span } from '../../syntax/node'
import { idOf } from '../counter-ids'
import type { AuthoredItems } from './authored-items'

const isOfVue = (choice: MarkupChoice | undefined): boolean => choice?.elementStart !== undefined

export function addMarkup(authored: AuthoredItems, file: PairedFile, root: Node): void {
  const markup = new MarkupItems(file)
  const depths = functionDepths(authored)
  const depthOf = (item: CountedItem): number => depths[idOf(item)]!
  const attributes = new ItemIndex(nodesIn(root).filter(({ type }) => /(Attribute|Directive)$/.test(type)))
  /** Whether a statement is made of an attribute, as the setter of a `v-model` is. */
  const isOfAttribute = (item: CountedItem, region: Span): boolean =>
    attributes.within({ start: region.start, end: item.start + 1 }).some(span => contains(span, item.start))
  // A constant that is hoisted runs without the markup, and code in a further function may not run with it.
  const statementOf = (region: Region & { kind: 'markup' }): CountedItem | undefined =>
    markup
      .statementsOf(region)
      .filter(item => !authored.statements.has(idOf(item)) && depthOf(item) > 0 && !isOfAttribute(item, region))
      .sort((a, b) => depthOf(a) - depthOf(b) || idOf(a) - idOf(b))[0]

  const ifsOfBlocks = new Map<number, number>()
  // The innermost markup chooses first.
  for (const region of file.regions.all.toReversed()) {
    if (region.kind !== 'markup') continue
    const { choice } = region
    const statement = isOfVue(choice) ? undefined : statementOf(region)
    if (statement) authored.addStatement(statement)
    const branch = choice?.arm === 0 ? markup.branchOf(choice) : undefined
    if (!branch || branch.node) continue
    if (isOfVue(choice)) authored.addBranch(branch)
    else if (branch.type === 'if') ifsOfBlocks.set(choice!.head.start, authored.idOfBranch(branch))
  }
  addIfBlocks(authored, root, ifsOfBlocks)
}

/** For each compiled statement, how many functions it is in. */
function functionDepths({ compiled: { statements, functions } }: AuthoredItems): number[] {
  const steps = [
    ...functions.flatMap(({ body }) => [
      { at: body.start, change: 1, id: -1 },
      { at: body.end, change: -1, id: -1 },
    ]),
    ...statements.map(({ start }, id) => ({ at: start, change: 0, id })),
  ]
  const depths: number[] = []
  let depth = 0
  for (const { change, id } of steps.sort((a, b) => a.at - b.at)) {
    depth += change
    if (id >= 0) depths[id] = depth
  }
  return depths
}

/**
 * Svelte maps little or nothing of the `if` that it makes of an `{#if}`. But it adds no `if` of its own, so when as
 * many are left as blocks, they are paired in order. `ifs` has the ids that the map gave, by the start of each block.
 */
function addIfBlocks({ branches, compiled }: AuthoredItems, root: Node, ifs: Map<number, number>): void {
  const blocks = nodesIn(root).filter(({ type }) => type === 'IfBlock')
  const taken = new Set([...branches.keys(), ...ifs.values()])
  const spare = compiled.branches.flatMap(({ type }, id) => (type === 'if' && !taken.has(id) ? id : []))
  // An inner block's `if` comes before that of the block around it.
  const left = blocks.filter(({ start }) => !ifs.has(start)).sort((a, b) => a.end - b.end || a.start - b.start)
  if (left.length === spare.length) left.forEach(({ start }, index) => ifs.set(start, spare[index]!))
  for (const block of blocks.filter(({ start }) => ifs.has(start))) {
    const arms = [spanOf(block), spanOfAll(childList(block, 'alternate'))]
    branches.set(ifs.get(block.start)!, { type: 'if', ...spanOf(block), arms })
  }
}
