// Finds logging and the text of error messages. Tests rarely check either, and should not have to.
import { groupBy } from '../../platform/support/collections'
import {
  child,
  childList,
  contains,
  isFunction,
  isLoop,
  nameOf,
  optionalChild,
  type Node,
} from '../../syntax/parsing/node'
import { coreOf, isCall, type Script } from './script'

const LOGGER = /^(console|_?(log|logging|debug|LOG)|\w*(logger|Logger|LOGGER))$/
const LOG_METHOD = /^(log|info|warn|warning|error|fatal|debug|trace|verbose|silly|notice|success)$/
const LOG_FUNCTION = /^_?(\$inspect|log|debug|warn|debugLog|warnOnce|log(Info|Warn|Warning|Error|Debug))$/
const ERROR_SET_UP = /^(this\.message\s*\+?=|Error\.captureStackTrace\b)/
const MESSAGE_NAME = /message|msg|text|label|summary|detail|reason/i
const ERROR_CLASS = /(Error|Exception)$/

/** The last name in `a`, `x.a` or `x.a()`. */
function lastNameOf(node: Node | undefined): string {
  if (!node) return ''
  const core = coreOf(node)
  if (isCall(core)) return lastNameOf(child(core, 'callee'))
  const property = core.computed ? undefined : optionalChild(core, 'property')
  return nameOf(optionalChild(property ?? core, 'id') ?? property ?? core) ?? (property?.name as string) ?? ''
}

/** Whether a logger is anywhere in a chain such as `this.logger.child(a)`. */
function isLogger(node: Node | undefined): boolean {
  const core = node && coreOf(node)
  if (!core) return false
  const callee = isCall(core) ? coreOf(child(core, 'callee')) : undefined
  return LOGGER.test(lastNameOf(core)) || (!!callee && isLogger(optionalChild(callee, 'object')))
}

/** `log(x)` counts only when its value is not used, since it may be a logarithm. */
function isLogCall(node: Node, isStatement: boolean): boolean {
  const core = coreOf(node)
  if (!isCall(core)) return false
  const callee = coreOf(child(core, 'callee'))
  const [owner, name] = [optionalChild(callee, 'object'), lastNameOf(callee)]
  if (lastNameOf(owner) === 'console' || (isLogger(owner) && LOG_METHOD.test(name))) return true
  return isStatement && (!owner || owner.type === 'ThisExpression') && LOG_FUNCTION.test(name)
}

/** Returns a function that tells whether a node is, or is in, code that only logs or only builds a message. */
export function messageFinder(script: Script, isIgnored: (node: Node) => boolean): (node: Node) => boolean {
  const found = new Set(script.nodes.flatMap(node => errorMessageIn(script, node) ?? []))
  const isMessage = (node: Node): boolean => [node, ...script.ancestorsOf(node)].some(each => found.has(each))
  const isIdle = (node: unknown): boolean => !node || found.has(node as Node) || isIgnored(node as Node)

  function onlyLogs(node: Node): boolean {
    switch (node.type) {
      case 'ExpressionStatement': {
        const expression = child(node, 'expression')
        const last = coreOf(expression.type === 'LogicalExpression' ? child(expression, 'right') : expression)
        const isLoopCall = isCall(last) && lastNameOf(last) === 'forEach'
        const body = isLoopCall ? childList(last, 'arguments')[0]?.body : undefined
        return isLogCall(last, true) || (!!body && isIdle(body))
      }
      case 'ReturnStatement':
        return !!node.argument && isLogCall(child(node, 'argument'), false)
      case 'BlockStatement':
        return childList(node, 'body').length > 0 && childList(node, 'body').every(isIdle)
      case 'IfStatement':
        return isIdle(node.consequent) && isIdle(node.alternate)
      default:
        return isLoop(node) ? isIdle(node.body) : isLogCall(node, false)
    }
  }
  function addWhatOnlyLogs(): void {
    // Inner nodes come first, since a block or an `if` only logs if all that is in it does.
    for (const node of script.nodes.toReversed()) if (onlyLogs(node)) found.add(node)
  }

  addWhatOnlyLogs()
  for (const node of codeOfMessageVariables(script, isMessage)) found.add(node)
  addWhatOnlyLogs()
  return isMessage
}

function errorMessageIn(script: Script, node: Node): Node | undefined {
  const isError = (name: string): boolean => /^[A-Z$]/.test(name) && ERROR_CLASS.test(name)
  const isInErrorClass = (): boolean =>
    isError(lastNameOf([...script.ancestorsOf(node)].find(({ superClass }) => superClass)?.superClass as Node))
  if (node.type === 'ThrowStatement') return child(node, 'argument')
  if (node.type === 'ExpressionStatement')
    return ERROR_SET_UP.test(script.textOf(node)) && isInErrorClass() ? node : undefined
  if (node.type !== 'NewExpression' && !isCall(node)) return undefined
  const callee = child(node, 'callee')
  const makesError = callee.type === 'Super' ? isInErrorClass() : isError(lastNameOf(callee))
  return makesError ? childList(node, 'arguments')[0] : undefined
}

/** Returns the code that gives a value to a variable which only messages read. Variables are told apart by name. */
function codeOfMessageVariables(script: Script, isMessage: (node: Node) => boolean): Node[] {
  const uses = groupBy(script.nodes.filter(nameOf), nameOf)
  function statementThatSets(use: Node): Node | undefined {
    const [parent, statement] = script.ancestorsOf(use)
    const isTarget =
      parent!.type === 'UpdateExpression' || (parent!.type === 'AssignmentExpression' && parent!.left === use)
    return isTarget && statement?.type === 'ExpressionStatement' ? statement : undefined
  }
  return script.nodes.flatMap(node => {
    if (node.type !== 'VariableDeclarator') return []
    const ancestors = [...script.ancestorsOf(node)]
    const scope = ancestors.find(isFunction)
    // Other modules, or a template, may read it.
    if (!scope && (script.isComponent || ancestors[1]!.type === 'ExportNamedDeclaration')) return []
    const inScope = (uses.get(nameOf(child(node, 'id'))) ?? []).filter(use => !scope || contains(scope, use.start))
    const reads = inScope.filter(use => use !== node.id && !statementThatSets(use))
    if (!reads.length || !reads.every(isMessage)) return []
    const parts = [optionalChild(node, 'init'), ...inScope.map(statementThatSets)].filter(part => part !== undefined)
    return MESSAGE_NAME.test(nameOf(child(node, 'id'))!) ? parts : parts.filter(part => !doesWork(part))
  })
}

/** In `const count = await remove(rows)`, the call matters even if its result is only logged. */
function doesWork(part: Node): boolean {
  const assignment = part.type === 'ExpressionStatement' ? child(part, 'expression') : undefined
  return isCall(coreOf((assignment && optionalChild(assignment, 'right')) ?? part))
}
