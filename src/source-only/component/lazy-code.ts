// Svelte puts a prop's default, an attribute's value and much else in a function that runs only if the value is read.
// Such code is counted by the innermost compiled item that holds its first token.
import type { CounterSite, Plan } from '../../instrument/plan'
import { ItemIndex } from '../../pairing/item-index'
import type { PairedFile } from '../../pairing/pair-with-source'
import {
  bySpan,
  child,
  childList,
  isField,
  isFunction,
  nodesIn,
  optionalChild,
  spanOf,
  type Node,
  type Span,
} from '../../syntax/node'
import { lastAtMost } from '../../syntax/position'
import { derivedValueOf } from '../../syntax/runes'
import { chainAt } from '../../syntax/short-circuits'
import type { AuthoredItems } from './authored-items'

/** A mapping, from an offset of the compiled code to one of the source. */
export interface Token {
  compiled: number
  written: number
}

export interface MappedCode {
  code: string
  plan: Plan
  tokens: Token[]
}

interface Holder extends Span {
  site: CounterSite
  /** The item counts code of the author's already, such as the statement around. */
  isTaken: boolean
  outer?: Holder
}

const HOLDS_EXPRESSION = /(Tag|Directive|Block|SpreadAttribute)$/

export function addLazyCode(
  authored: AuthoredItems,
  { links, regions }: PairedFile,
  root: Node,
  { code, plan, tokens }: MappedCode,
): void {
  const startsOf = startFinder(tokens)
  const holders = holdersIn(plan, authored)
  const holderStarts = holders.map(({ start }) => start)
  const holderAt = (offset: number): Holder | undefined => innermost(holders[lastAtMost(holderStarts, offset)], offset)
  /** Each span runs from the start of a holder to the value. There are none if an item counts the value already. */
  function copiesOf(value: Span): Holder[] {
    const copies = new Map(
      startsOf(value)
        .toReversed()
        .map(start => [holderAt(start), start]),
    )
    return [...copies.keys()].every(holder => holder && !holder.isTaken)
      ? Array.from(copies, ([holder, end]) => ({ ...holder!, end }))
      : []
  }
  function addStatement(value: Node, site: CounterSite, isAdded: boolean): void {
    const id = plan.statements.push({ start: 0, end: 0, site, isAdded }) - 1
    authored.statements.set(id, { ...spanOf(value), isAdded })
  }

  function addFirstCopy(value: Node): void {
    const [copy] = copiesOf(value)
    if (copy) addStatement(value, copy.site, false)
  }
  /** A simple value may be an argument, as in `fallback(given, 1)`, which is evaluated even if it is not used. */
  function siteOfOnly(value: Node): CounterSite | undefined {
    const [copy, another] = copiesOf(value)
    return copy && !another && !code.slice(copy.start, copy.end).includes(',') ? copy.site : undefined
  }

  const skippable = new ItemIndex(
    plan.statements.flatMap(({ start, isSkippable }, id) => (isSkippable ? { start, id } : [])),
  )
  /** What `done?.()` skips has no token, so it is found after the callee. */
  function placeBareCall(call: Node): void {
    for (const start of startsOf(call)) {
      const found = skippable
        .within({ start, end: holderAt(start)?.end ?? start })
        .find(item => code.startsWith('?.()', item.start))
      if (found) authored.statements.set(found.id, { start: child(call, 'callee').end, end: call.end, isAdded: true })
    }
  }

  // A compiler that lowers a field moves its value to the constructor.
  const fields = regions.statements.filter(({ node }) => isField(node) && !links.statements.has(node))
  for (const value of fields.map(({ node }) => child(node, 'value'))) addFirstCopy(value)
  for (const node of nodesIn(root)) {
    for (const value of lazyPartsOf(node)) for (const { site } of copiesOf(value)) addStatement(value, site, true)
    if (node.type === 'CallExpression' && node.optional && !childList(node, 'arguments').length) placeBareCall(node)
    const derived = derivedValueOf(node)
    if (derived) addFirstCopy(derived)
    const isUncounted = node.type === 'AssignmentPattern' && !links.arms.has(child(node, 'right'))
    const site = isUncounted ? siteOfOnly(child(node, 'right')) : undefined
    if (site) addDefaultValue(authored, plan, node, site)
  }
}

/** Counts the default value of a pattern at a site of the compiled code. */
export function addDefaultValue(authored: AuthoredItems, plan: Plan, pattern: Node, site: CounterSite): void {
  const [type, nowhere] = ['default-arg', { start: 0, end: 0 }]
  const id = plan.branches.push({ type, ...nowhere, arms: [nowhere], sites: [site] }) - 1
  authored.branches.set(id, { type, ...spanOf(pattern), arms: [spanOf(child(pattern, 'right'))] })
}

function lazyPartsOf(node: Node): Node[] {
  if (node.type === 'AssignmentExpression') return chainAt(node, undefined) ? [child(node, 'right')] : []
  const props = node.type === 'ExportNamedDeclaration' ? optionalChild(node, 'declaration')?.declarations : undefined
  const values = HOLDS_EXPRESSION.test(node.type)
    ? [optionalChild(node, 'expression'), optionalChild(node, 'key')]
    : ((props ?? []) as Node[]).map(prop => optionalChild(prop, 'init'))
  return values.flatMap(value =>
    value && /Expression$|^TemplateLiteral$/.test(value.type) && !isFunction(value) ? value : [],
  )
}

/** The compiled statements and arms in order, each with the one around it. */
function holdersIn({ statements, branches }: Plan, authored: AuthoredItems): Holder[] {
  const holders: Holder[] = [
    ...statements.map((item, id) => ({ ...spanOf(item), site: item.site, isTaken: authored.statements.has(id) })),
    ...branches.flatMap(({ type, arms, sites }, id) =>
      type === 'if' || !sites.length
        ? []
        : arms.map((arm, index) => ({ ...spanOf(arm!), site: sites[index]!, isTaken: authored.branches.has(id) })),
    ),
  ].sort(bySpan)
  holders.forEach((holder, index) => (holder.outer = innermost(holders[index - 1], holder.start)))
  return holders
}

function innermost(last: Holder | undefined, offset: number): Holder | undefined {
  let holder = last
  while (holder && holder.end <= offset) holder = holder.outer
  return holder
}

/** Finds where the first mapped token of a value is in the compiled code, which may have several copies of it. */
function startFinder(tokens: Token[]): (value: Span) => number[] {
  const index = new ItemIndex(tokens.map(({ written, compiled }) => ({ start: written, compiled })))
  return value => {
    const inside = index.within(value)
    return inside.filter(({ start }) => start === inside[0]!.start).map(({ compiled }) => compiled)
  }
}
