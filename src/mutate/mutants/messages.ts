// Finds logging and the text of error messages. Tests rarely check either, and should not have to.
import { child, childList, isFunction, isLoop, nameOf, optionalChild, type Node } from '../../syntax/node'
import { coreOf, isCall, type Script } from './script'

const LOGGER = /^(console|_?(log|logging|debug|LOG)|\w*(logger|Logger|LOGGER))$/
const LOG_METHOD = /^(log|info|warn|warning|error|fatal|debug|trace|verbose|silly|notice|success)$/
const LOG_FUNCTION = /^_?(log|debug|warn|debugLog|warnOnce|log(Info|Warn|Warning|Error|Debug))$/
const ERROR_CLASS = /(Error|Exception)$/

/** The last name in `a`, `x.a` or `x.a()`. */
function lastNameOf(node: Node | undefined): string {
  if (!node) return ''
  const core = coreOf(node)
  if (isCall(core)) return lastNameOf(child(core, 'callee'))
  const property = core.computed ? undefined : optionalChild(core, 'property')
  return nameOf(optionalChild(property ?? core, 'id') ?? property ?? core) ?? (property?.name as string) ?? ''
}

/** `log(x)` counts only when its value is not used, since it may be a logarithm. */
function isLogCall(node: Node, isStatement: boolean): boolean {
  const core = coreOf(node)
  if (!isCall(core)) return false
  const callee = coreOf(child(core, 'callee'))
  const [owner, name] = [lastNameOf(optionalChild(callee, 'object')), lastNameOf(callee)]
  if (owner === 'console' || (LOGGER.test(owner) && LOG_METHOD.test(name))) return true
  return isStatement && (!owner || child(callee, 'object').type === 'ThisExpression') && LOG_FUNCTION.test(name)
}

/** Returns the nodes that only log or only build a message. What is inside them may be missing from the set. */
export function messageNodes(script: Script, isIgnored: (node: Node) => boolean): Set<Node> {
  const found = new Set<Node>()
  const isIdle = (node: unknown): boolean => !node || found.has(node as Node) || isIgnored(node as Node)

  function onlyLogs(node: Node): boolean {
    if (node.type === 'ExpressionStatement') {
      const expression = child(node, 'expression')
      return isLogCall(expression.type === 'LogicalExpression' ? child(expression, 'right') : expression, true)
    }
    if (node.type === 'BlockStatement')
      return childList(node, 'body').some(isIdle) && (node.body as Node[]).every(isIdle)
    if (node.type === 'IfStatement') return isIdle(node.consequent) && isIdle(node.alternate)
    return isLoop(node) ? isIdle(node.body) : isLogCall(node, false)
  }

  // Inner nodes come first, since a block or an `if` only logs if all that is in it does.
  for (const node of script.nodes.toReversed()) if (onlyLogs(node)) found.add(node)
  for (const node of script.nodes) {
    const message = errorMessageIn(script, node)
    if (message) for (const part of [message, ...valuesOf(script, message)]) found.add(part)
  }
  return found
}

function errorMessageIn(script: Script, node: Node): Node | undefined {
  if (node.type === 'ThrowStatement') return child(node, 'argument')
  if (node.type !== 'NewExpression' && !isCall(node)) return undefined
  const callee = child(node, 'callee')
  const ownClass = callee.type === 'Super' && [...script.ancestorsOf(node)].find(({ superClass }) => superClass)
  const name = lastNameOf(ownClass ? child(ownClass, 'superClass') : callee)
  return /^[A-Z$]/.test(name) && ERROR_CLASS.test(name) ? childList(node, 'arguments')[0] : undefined
}

/** If a message is a variable, returns the code in the same function that gives it its text. */
function valuesOf(script: Script, message: Node): Node[] {
  const name = nameOf(message)
  if (!name || script.parentOf(message)!.type === 'ThrowStatement') return []
  const scope = [...script.ancestorsOf(message)].find(node => isFunction(node) || node.type === 'Program')!
  return script.nodes.flatMap(node => {
    if (node.start < scope.start || node.end > scope.end) return []
    if (node.type === 'VariableDeclarator' && nameOf(child(node, 'id')) === name)
      return optionalChild(node, 'init') ?? []
    const assignment = node.type === 'ExpressionStatement' ? child(node, 'expression') : undefined
    return assignment?.type === 'AssignmentExpression' && nameOf(child(assignment, 'left')) === name ? [node] : []
  })
}
