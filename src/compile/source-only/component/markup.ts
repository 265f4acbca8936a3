// Markup has no statements and no `if`. Each part that is rendered as a whole counts as one statement, and each `v-if`
// or `{#if}` as a branch.
import { ItemIndex } from '../../../lines/pairing/item-index'
import { MarkupItems } from '../../../lines/pairing/markup-items'
import type { PairedFile } from '../../../lines/pairing/pair-with-source'
import { groupBy } from '../../../platform/support/collections'
import { childList, contains, nodesIn, spanOf, spanOfAll, type Node, type Span } from '../../../syntax/parsing/node'
import type { Original } from '../../../syntax/parsing/original'
import type { MarkupChoice, Region } from '../../../syntax/regions/region'
import type { Plan } from '../../instrument/plan'
import { idOf } from '../counter-ids'
import { UNCOUNTED, type AuthoredItems } from './authored-items'
import type { CompiledTokens } from './compiled-tokens'

type Markup = Region & { kind: 'markup' }

/** The places come from the source alone, so that a server's code and a browser's have the same items. */
export function addMarkup(
  authored: AuthoredItems,
  file: PairedFile,
  original: Original,
  tokens: CompiledTokens | undefined,
): void {
  const markup = new MarkupItems(file)
  // The innermost markup chooses first.
  const regions = file.regions.all.filter(region => region.kind === 'markup').reverse()
  const statementOf = statementFinder(authored, file, markup, original.root!, tokens)
  const otherwise = new Map(regions.flatMap(region => (region.choice?.arm ? [[region.choice.head, region]] : [])))
  const ifsOfBlocks = new Map<number, number>()
  for (const region of regions) {
    const { choice } = region
    const branch = choice?.arm === 0 ? markup.branchOf(choice) : undefined
    if (!choice || !branch || branch.node) continue
    const arms = [{ start: choice.head.start, end: region.end }, spanOf(otherwise.get(choice.head) ?? UNCOUNTED)]
    if (isOfVue(choice)) authored.branches.set(authored.idOfBranch(branch), { type: 'if', ...arms[0]!, arms })
    else if (branch.type === 'if') ifsOfBlocks.set(choice.head.start, authored.idOfBranch(branch))
  }
  addIfBlocks(authored, original.root!, ifsOfBlocks)

  /** Adds a statement that is counted where markup is entered: in its function, or in the arm of its `{#if}`. */
  function atEntry(region: Markup, { functions, branches, statements }: Plan): number | undefined {
    const { choice } = region
    const site = choice
      ? branches[ifsOfBlocks.get(choice.head.start) ?? -1]?.sites[choice.arm]
      : functions[idOf(markup.rendererOf(region))]?.site
    return site && statements.push({ start: 0, end: 0, site }) - 1
  }
  for (const region of regions.filter(({ choice }) => !isOfVue(choice))) {
    const place = firstOwnLine(region, markup, original)
    const id = place && ((tokens && atEntry(region, tokens.plan)) ?? statementOf(region))
    if (id !== undefined) authored.statements.set(id, place!)
  }
}

const isOfVue = (choice: MarkupChoice | undefined): boolean => choice?.elementStart !== undefined

/**
 * The rest of the first line that has code of the markup itself, and not of a region inside it.
 * A Vue template starts at its tag.
 */
function firstOwnLine(region: Markup, markup: MarkupItems, { text, lines }: Original): Span | undefined {
  for (let start = region.start; start < region.end; start++) {
    if ((region.isStrict || /\S/.test(text[start]!)) && markup.homeOf(start) === region)
      return { start, end: Math.min(region.end, lines.endOf(lines.lineAt(start)) - 1) }
  }
  return undefined
}

/** Returns a function that gives the id of a compiled statement that runs whenever some markup is rendered. */
function statementFinder(
  authored: AuthoredItems,
  { units }: PairedFile,
  markup: MarkupItems,
  root: Node,
  tokens: CompiledTokens | undefined,
): (region: Markup) => number | undefined {
  const depths = functionDepths(authored)
  // A constant that is hoisted runs without the markup, and code in a further function may not run with it.
  const outermost = (ids: number[]): number | undefined =>
    ids
      .filter(id => !authored.statements.has(id) && depths[id]! > 0)
      .sort((a, b) => depths[a]! - depths[b]! || a - b)[0]
  const attributes = new ItemIndex(nodesIn(root).filter(({ type }) => /(Attribute|Directive)$/.test(type)))
  /** A statement may be made of an attribute, as the setter of a `v-model` is. */
  const isInAttribute = (offset: number, region: Span): boolean =>
    attributes.within({ start: region.start, end: offset + 1 }).some(span => contains(span, offset))
  // For a server, Vue maps only the expressions.
  const inExpressions = groupBy(tokens?.all.filter(({ start }) => 'isLoop' in units.at(start)) ?? [], ({ start }) =>
    markup.homeOf(start),
  )
  const isEvaluatedAtOnce = (offset: number): boolean =>
    attributes
      .within({ start: (units.at(offset) as Span).start, end: offset + 1 })
      .every(({ directive }) => directive && directive !== 'on')
  function statementAround(offset: number): number[] {
    let holder = tokens!.holderAt(offset)
    while (holder?.kind === 'branches') holder = holder.outer
    return holder ? [holder.id] : []
  }
  return region =>
    outermost(markup.statementsOf(region).flatMap(item => (isInAttribute(item.start, region) ? [] : idOf(item)))) ??
    outermost(
      inExpressions
        .get(region)
        ?.flatMap(({ start, compiled }) => (isEvaluatedAtOnce(start) ? statementAround(compiled) : []))
        .filter(id => !region.isStrict || depths[id] === 1) ?? [],
    )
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
