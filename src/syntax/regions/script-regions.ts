import {
  child,
  childList,
  isField,
  isFunction,
  isLiteral,
  isLoop,
  isMethodHolder,
  nameOf,
  optionalChild,
  visit,
  type Node,
  type Span,
} from '../parsing/node'
import { chainAt } from '../parsing/short-circuits'
import { withoutTypeWrappers } from '../parsing/types'
import { endsInJump } from './jumps'
import type { IfChoice, Region, RegionList, Shape } from './region'

const NO_REGION = new Set(['BlockStatement', 'EmptyStatement'])
const DECLARATIONS = new Set(['ClassDeclaration', 'TSEnumDeclaration'])

const isExport = (node: Node | undefined): boolean => /^Export(Named|Default)Declaration$/.test(node?.type ?? '')

/** Adds the regions that a node of a script makes, and returns the one that its children stand in. */
export function addScriptRegions(list: RegionList, node: Node, parent: Node | undefined, outer: Region): Region {
  if (node.type === 'VariableDeclaration') addDeclarators(list, node, parent, outer)
  const region = ownRegion(list, node, parent, outer) ?? outer

  for (const arm of armsOf(node)) {
    const counted = node.type === 'LogicalExpression' ? firstOperandOf(arm) : arm
    list.wrap(region, arm, { kind: 'arm', node: counted, branch: node, isInert: isLiteral(arm) })
  }
  if (node.type === 'AssignmentPattern') {
    const value = child(node, 'right')
    list.wrap(region, value, { kind: 'arm', node: value, branch: node, isInert: isInert(value) })
  }
  if (node.type === 'IfStatement') addIfArms(list, node, region)
  if (node.type === 'SwitchStatement') addCases(list, node, region)
  if (node.type === 'CatchClause') addBinding(list, optionalChild(node, 'param'), addBlock(list, node, 'body', region))
  if (isLoop(node)) addLoop(list, node, parent, region)
  return region
}

function ownRegion(list: RegionList, node: Node, parent: Node | undefined, outer: Region): Region | undefined {
  const withExport = { start: isExport(parent) ? parent!.start : node.start, end: node.end }
  if (isFunction(node) && node.body) {
    const body = child(node, 'body')
    const isMethod = parent?.value === node && isMethodHolder(parent)
    const isDeclaration = node.type === 'FunctionDeclaration'
    return addFunction(list, isMethod ? parent : node, isDeclaration ? withExport : isMethod ? parent : node, outer, {
      kind: 'function',
      node,
      bodyStart: body.start,
      isDeclaration,
      isGenerator: node.generator === true,
      isInert: body.type === 'BlockStatement' && !childList(body, 'body').length,
    })
  }
  if (isField(node) && node.value) {
    const value = child(node, 'value')
    const span = { start: node.computed ? value.start : child(node, 'key').start, end: node.end }
    list.place(
      [value],
      list.add(outer, span, { kind: 'statement', node, valueStart: value.start, isDeclaration: false }),
    )
    return outer
  }
  if (!isStatement(node)) return undefined
  const isDeclaration = node.type.endsWith('Declaration')
  const isInert = node.type === 'TSEnumDeclaration' && node.const === true
  return list.add(outer, withExport, { kind: 'statement', node, valueStart: node.start, isDeclaration, isInert })
}

/**
 * Adds the region of a function. A method's decorators and computed name are outside it, since they run when the method
 * is defined.
 */
function addFunction(
  list: RegionList,
  definition: Node,
  span: Span,
  outer: Region,
  shape: Shape & { isInert: boolean },
): Region {
  const region = list.add(outer, span, shape)
  const eager = [...childList(definition, 'decorators'), ...(definition.computed ? [child(definition, 'key')] : [])]
  for (const part of eager) list.wrap(outer, part, { kind: 'same' })
  return region
}

function isStatement(node: Node): boolean {
  if (node.type === 'ExportDefaultDeclaration') return !child(node, 'declaration').type.endsWith('Declaration')
  return (
    DECLARATIONS.has(node.type) || (node.type.endsWith('Statement') && !NO_REGION.has(node.type) && !node.directive)
  )
}

function addDeclarators(list: RegionList, declaration: Node, parent: Node | undefined, outer: Region): void {
  const isLoopHead = parent !== undefined && isLoop(parent) && parent.body !== declaration
  let previous: Region | undefined
  childList(declaration, 'declarations').forEach((declarator, index) => {
    if (isLoopHead && !declarator.init) return
    if (previous && !declarator.init) return void list.wrap(previous, declarator, { kind: 'same' })
    const start = index ? declarator.start : (isExport(parent) ? parent! : declaration).start
    const valueStart = (optionalChild(declarator, 'init') ?? declarator).start
    const region = list.add(
      outer,
      { start, end: declarator.end },
      { kind: 'statement', node: declarator, valueStart, isDeclaration: !declarator.init },
    )
    previous = list.place([declarator], region)
  })
}

/** The parts of an expression that are evaluated only sometimes. */
function armsOf(node: Node): Node[] {
  if (node.type === 'ConditionalExpression') return [child(node, 'consequent'), child(node, 'alternate')]
  return node.type === 'LogicalExpression' ? [child(node, 'right')] : []
}

function firstOperandOf(value: Node): Node {
  const inner = withoutTypeWrappers(value)
  return inner.type === 'LogicalExpression' ? firstOperandOf(child(inner, 'left')) : value
}

function isInert(value: Node): boolean {
  if (nameOf(optionalChild(value, 'callee')) === '$bindable') return childList(value, 'arguments').every(isInert)
  if (value.type === 'UnaryExpression') return isLiteral(child(value, 'argument'))
  if (value.type === 'ArrayExpression') return !childList(value, 'elements').length
  if (value.type === 'ObjectExpression') return !childList(value, 'properties').length
  return value.type === 'Identifier' || isLiteral(value)
}

/** Adds the region of a block's contents. Its braces belong to the statement that has the block. */
function addBlock(list: RegionList, owner: Node, key: string, outer: Region, choice?: IfChoice): Region {
  const body = child(owner, key)
  const inside = body.type === 'BlockStatement' ? { start: body.start + 1, end: body.end - 1 } : body
  return list.place(
    [body],
    list.add(outer, inside, { kind: 'block', owner, choice, isInert: body.type === 'EmptyStatement' }),
  )
}

function addIfArms(list: RegionList, node: Node, outer: Region): void {
  const choice = { statement: node, head: { start: node.start, end: child(node, 'test').start } }
  addBlock(list, node, 'consequent', outer, { ...choice, arm: 0 })
  if (node.alternate) addBlock(list, node, 'alternate', outer, { ...choice, arm: 1 })
}

function addCases(list: RegionList, node: Node, statement: Region): void {
  const cases = childList(node, 'cases')
  cases.forEach((item, index) => {
    const arm = list.wrap(statement, item, { kind: 'arm', node: item, branch: node })
    const test = optionalChild(item, 'test')
    if (!index || !test || isLiteral(test) || endsInJump(cases[index - 1]!)) return
    list.wrap(arm, test, { kind: 'case-test', statement, cases, index })
  })
}

function addLoop(list: RegionList, loop: Node, parent: Node | undefined, outer: Region): void {
  const body = addBlock(list, loop, 'body', outer)
  addBinding(list, optionalChild(loop, 'left'), body)
  const repeated = optionalChild(loop, loop.type === 'DoWhileStatement' ? 'test' : 'update')
  const label = parent?.type === 'LabeledStatement' ? nameOf(child(parent, 'label')) : undefined
  if (repeated && !isLiteral(repeated)) list.wrap(outer, repeated, { kind: 'repeat', loop, body, label })
}

/**
 * Puts the binding of a loop or `catch`, which may have default values, in the region of the body. It is evaluated as
 * the body is entered.
 */
function addBinding(list: RegionList, binding: Node | undefined, body: Region): void {
  if (!binding) return
  visit(binding, (node, parent) => {
    if (parent?.type === 'AssignmentPattern' && parent.right === node) return false
    if (node.type !== 'MemberExpression' && !(parent?.computed && parent.key === node)) return true
    list.wrap(body, node, { kind: 'same' })
    return false
  })
}

/** Adds a region for each link of a chain such as `a?.b?.c`. All that follows a link is in that link's region. */
export function addShortCircuitRegions(list: RegionList, node: Node, parent: Node | undefined, outer: Region): void {
  const chain = chainAt(node, parent)
  let region = outer
  for (const step of chain?.steps ?? []) {
    const link = chain!.links.find(link => link.node === step)
    if (link) {
      const { type, onward } = link
      const isBareCall = type === 'optional-call' && !childList(step, 'arguments').length
      const start = isBareCall ? step.end : onward.start
      region = list.add(region, { start, end: node.end }, { kind: 'went-on', node: step })
    }
    const parts = [optionalChild(step, 'property'), optionalChild(step, 'right'), ...childList(step, 'arguments')]
    if (region !== outer)
      list.place(
        parts.filter(part => part !== undefined),
        region,
      )
  }
}
