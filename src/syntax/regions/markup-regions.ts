import { child, childList, spanOfAll, visit, type Node, type Span } from '../parsing/node'
import type { MarkupChoice, Region, RegionList, Shape } from './region'

/** The parts of Svelte's blocks and components that render only sometimes. */
const SVELTE_BODIES: Record<string, string[]> = {
  EachBlock: ['body', 'fallback'],
  AwaitBlock: ['pending', 'then', 'catch'],
  SnippetBlock: ['body'],
  Component: ['fragment'],
  SvelteComponent: ['fragment'],
  SvelteSelf: ['fragment'],
  SlotElement: ['fragment'],
}

/** A `v-on` with a function or its name. Any other value, such as `count++`, is code that Vue wraps in a function. */
const HANDLER_FUNCTION = /^(Identifier|MemberExpression|ArrowFunctionExpression|FunctionExpression)$/

/** Adds the regions that a node of a Vue or Svelte template makes, and returns the one that its children stand in. */
export function addMarkupRegions(list: RegionList, node: Node, parent: Node | undefined, outer: Region): Region {
  if (!parent) addTemplate(list, node, outer)
  else if (node.type === 'Opaque') list.add(outer, node, { kind: 'opaque' })
  else if (node.type === 'MarkupElement') addVueChildren(list, node, addSlot(list, node, outer), outer)
  else if (node.type === 'MarkupAttribute' && node.directive === 'on') addHandler(list, node, outer)
  else if (node.type === 'IfBlock') addSvelteIf(list, node, outer)
  else for (const key of SVELTE_BODIES[node.type] ?? []) addSvelteBody(list, childList(node, key), outer)
  return outer
}

function addTemplate(list: RegionList, component: Node, module: Region): void {
  const parts = childList(component, 'parts')
  const vue = parts.find(part => part.type === 'MarkupElement')
  // Vue hoists constants out of a template, and maps them to the same place as the code that renders it. So the
  // template is strict: see `Shape`.
  if (vue) list.wrap(module, vue, { kind: 'markup', isStrict: true, isInert: isStatic([vue]) })

  const svelte = childList(component, 'fragment')
  if (!svelte.length) return
  // Svelte maps the function that renders the whole component to the first character of the file.
  const holder = { start: 0, end: 1, apart: [] }
  list.place(svelte, list.add(module, spanOfAll(svelte)!, { kind: 'markup', holder, isInert: isStatic(svelte) }))
  for (const script of parts) list.wrap(module, script, { kind: 'same' })
}

function isStatic(nodes: Node[]): boolean {
  let isPlain = true
  for (const root of nodes) {
    visit(
      root,
      ({ type }) => void (isPlain &&= /^(Markup(Element|Attribute)|Text|RegularElement|Attribute)$/.test(type)),
    )
  }
  return isPlain
}

function ternariesIn(root: Node): number {
  let count = 0
  visit(root, ({ type }) => void (count += Number(type === 'ConditionalExpression')))
  return count
}

function directiveOf(element: Node, ...names: string[]): Node | undefined {
  return childList(element, 'attributes').find(({ directive }) => names.includes(directive as string))
}

function addSlot(list: RegionList, element: Node, outer: Region): Region {
  const content = element.slotContent as Span | undefined
  if (!content) return outer
  const children = childList(element, 'children')
  const apart = [
    ...childList(element, 'attributes').filter(({ directive }) => directive !== 'slot'),
    ...children.filter(isSlotTemplate),
  ]
  const holder = { start: element.start, end: element.end, apart }
  return list.add(outer, content, {
    kind: 'markup',
    holder,
    whyMissed: 'the slot was never rendered',
    reach: element.end,
    isInert: isStatic(children),
  })
}

const isSlotTemplate = (element: Node): boolean => element.tag === 'template' && !!directiveOf(element, 'slot')

function addVueChildren(list: RegionList, element: Node, slot: Region, outer: Region): void {
  const children = childList(element, 'children')
  let otherwise: Region | undefined
  children.forEach((item, index) => {
    const continuesChain = directiveOf(item, 'else-if', 'else') !== undefined
    const home = isSlotTemplate(item) ? outer : slot
    let region = (continuesChain && otherwise) || home
    const isCached = directiveOf(item, 'once', 'memo') !== undefined
    if (region !== slot || isCached) region = list.add(region, item, { kind: 'same', isCached })

    const condition = directiveOf(item, 'if', 'else-if')
    if (condition) {
      const choice = {
        condition: childList(condition, 'values')[0] ?? condition,
        head: condition,
        elementStart: item.start,
        ternaries: ternariesIn(condition),
        firstEnd: item.end,
      }
      const rest = spanOfAll(restOfChain(children, index))
      otherwise = rest && list.add(region, rest, { kind: 'markup', choice: { ...choice, arm: 1 } })
      region = addGuarded(list, item, condition, region, { kind: 'markup', choice: { ...choice, arm: 0 } })
    }
    const loop = directiveOf(item, 'for')
    if (loop) {
      const holder = { start: item.start, end: item.end, apart: [] }
      region = addGuarded(list, item, loop, region, { kind: 'markup', holder, whyMissed: 'the list was always empty' })
      if (condition) list.add(list.regionOf(condition), condition, { kind: 'same' })
    }
    list.place([item], region)
  })
}

/** The elements with `v-else-if` or `v-else` that follow one. */
function restOfChain(siblings: Node[], index: number): Node[] {
  let end = index + 1
  while (siblings[end] && directiveOf(siblings[end]!, 'else-if', 'else')) end++
  return siblings.slice(index + 1, end)
}

/**
 * Adds the region of an element with `v-if` or `v-for`. The directive itself is outside that region, since it runs even
 * when the element is not rendered.
 */
function addGuarded(list: RegionList, element: Node, directive: Node, outer: Region, shape: Shape): Region {
  const region = list.add(outer, element, shape)
  list.wrap(outer, directive, { kind: 'same' })
  return region
}

function addHandler(list: RegionList, attribute: Node, outer: Region): void {
  const values = childList(attribute, 'values')
  const whyMissed = `the handler \`${attribute.name as string}\` never ran`
  if (values.some(({ type }) => !HANDLER_FUNCTION.test(type)))
    list.place(values, list.add(outer, spanOfAll(values)!, { kind: 'markup', whyMissed }))
}

function addSvelteIf(list: RegionList, block: Node, outer: Region): void {
  const test = child(block, 'test')
  const consequent = childList(block, 'consequent')
  const choice = {
    condition: test,
    head: { start: block.start, end: test.end },
    ternaries: ternariesIn(test),
    firstEnd: consequent.at(-1)?.end ?? test.end,
  }
  addSvelteBody(list, consequent, outer, { ...choice, arm: 0 })
  addSvelteBody(list, childList(block, 'alternate'), outer, { ...choice, arm: 1 })
}

function addSvelteBody(list: RegionList, nodes: Node[], outer: Region, choice?: MarkupChoice): void {
  // A `{#snippet}` among a component's children is not a part of the default content. It is rendered by itself.
  const content = nodes.filter(node => node.type !== 'SnippetBlock')
  if (!content.length) return
  const isInert = !choice && isStatic(content)
  list.place(content, list.add(outer, spanOfAll(content)!, { kind: 'markup', choice, isInert }))
}
