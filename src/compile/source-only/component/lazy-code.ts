// Svelte puts a prop's default, an attribute's value and much else in a function that runs only if the value is read.
// Such code is counted by the innermost compiled item that holds its first token.
import { ItemIndex } from '../../../lines/pairing/item-index'
import type { PairedFile } from '../../../lines/pairing/pair-with-source'
import {
  child,
  childList,
  contains,
  isField,
  isFunction,
  nodesIn,
  optionalChild,
  spanOf,
  type Node,
  type Span,
} from '../../../syntax/parsing/node'
import { derivedValueOf } from '../../../syntax/parsing/runes'
import { chainAt } from '../../../syntax/parsing/short-circuits'
import type { CounterSite, Plan } from '../../instrument/plan'
import type { AuthoredItems } from './authored-items'
import type { CompiledTokens } from './compiled-tokens'

const HOLDS_EXPRESSION = /(Tag|Directive|Block|SpreadAttribute)$/
const NOWHERE: Span = { start: 0, end: 0 }

export function addLazyCode(
  authored: AuthoredItems,
  { links, regions }: PairedFile,
  root: Node,
  tokens: CompiledTokens,
): void {
  const { code, plan } = tokens
  /** Each site has the code between its start and the value. There is none if an item counts the value already. */
  function sitesOf(value: Span): { site: CounterSite; lead: string }[] {
    const copies = [
      ...new Map(
        tokens
          .copiesOf(value)
          .toReversed()
          .map(start => [tokens.holderAt(start), start]),
      ),
    ]
    const isFree = copies.every(([holder]) => holder && !authored[holder.kind].has(holder.id))
    return isFree
      ? copies.map(([holder, start]) => ({ site: holder!.site, lead: code.slice(holder!.start, start) }))
      : []
  }
  function addStatement(value: Node, isAdded: boolean): void {
    for (const { site } of sitesOf(value).slice(0, isAdded ? undefined : 1))
      authored.statements.set(plan.statements.push({ ...NOWHERE, site, isAdded }) - 1, { ...spanOf(value), isAdded })
  }

  const nodes = nodesIn(root)
  placeBareCalls(authored, nodes, tokens)
  // A compiler that lowers a field moves its value to the constructor.
  for (const { node } of regions.statements)
    if (isField(node) && !links.statements.has(node)) addStatement(child(node, 'value'), false)
  for (const node of nodes) {
    for (const value of lazyPartsOf(node)) addStatement(value, true)
    const derived = derivedValueOf(node)
    if (derived) addStatement(derived, false)
    if (node.type !== 'AssignmentPattern' || links.arms.has(child(node, 'right'))) continue
    const [only, another] = sitesOf(child(node, 'right'))
    // A simple default may be an argument, as in `fallback(given, 1)`, which is evaluated even if it is not used.
    if (only && !another && !only.lead.includes(',')) addDefaultValue(authored, plan, node, only.site)
  }
}

/** Counts the default value of a pattern at a site of the compiled code. */
export function addDefaultValue(authored: AuthoredItems, plan: Plan, pattern: Node, site: CounterSite): void {
  const type = 'default-arg'
  const id = plan.branches.push({ type, ...NOWHERE, arms: [NOWHERE], sites: [site] }) - 1
  authored.branches.set(id, { type, ...spanOf(pattern), arms: [spanOf(child(pattern, 'right'))] })
}

function lazyPartsOf(node: Node): Node[] {
  if (node.type === 'AssignmentExpression') return chainAt(node, undefined) ? [child(node, 'right')] : []
  const props = node.type === 'ExportNamedDeclaration' ? optionalChild(node, 'declaration')?.declarations : undefined
  const values =
    node.type === 'RenderTag'
      ? childList(child(node, 'expression'), 'arguments')
      : HOLDS_EXPRESSION.test(node.type)
        ? [optionalChild(node, 'expression'), optionalChild(node, 'key')]
        : ((props ?? []) as Node[]).map(prop => optionalChild(prop, 'init'))
  return values.flatMap(value =>
    value && /Expression$|^TemplateLiteral$/.test(value.type) && !isFunction(value) ? value : [],
  )
}

/**
 * What `done?.()` skips has no token, so it is found after the callee. That of `{@render children?.()}` is left out,
 * since only a server's code has a call there.
 */
function placeBareCalls({ statements }: AuthoredItems, nodes: Node[], tokens: CompiledTokens): void {
  const { code, plan } = tokens
  const skippable = new ItemIndex(
    plan.statements.flatMap(({ start, isSkippable }, id) => (isSkippable ? { start, id } : [])),
  )
  for (const call of nodes.filter(
    node => node.type === 'CallExpression' && node.optional && !childList(node, 'arguments').length,
  )) {
    for (const start of tokens.copiesOf(call)) {
      const after = skippable.within({ start, end: tokens.holderAt(start)?.end ?? start })
      const found = after.find(item => code.startsWith('?.()', item.start))
      if (found) statements.set(found.id, { start: child(call, 'callee').end, end: call.end, isAdded: true })
    }
  }
  const renders = nodes.filter(({ type }) => type === 'RenderTag')
  for (const [id, { start, isAdded }] of statements)
    if (isAdded && renders.some(tag => contains(tag, start))) statements.delete(id)
}
